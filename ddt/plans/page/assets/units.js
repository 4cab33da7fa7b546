// Numbers for the clock, the timeline's ticks and the scale bar.

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

function showNumber(value, digits = 4) {
  const isUsual = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e12);
  const notation = isUsual ? "standard" : "scientific";
  return value.toLocaleString("en", { maximumSignificantDigits: digits, notation, useGrouping: false });
}

function showLength(length, inMetres) {
  if (!inMetres) return showNumber(length);
  return length >= 1000 ? `${showNumber(length / 1000)} km` : `${showNumber(length)} m`;
}

function showClock(time, inSeconds) {
  if (!inSeconds) return `time ${showNumber(time, 6)}`;
  if (time > 1e9) return `${showNumber(time)} s`;
  const whole = Math.round(time);
  const padded = (part) => String(part % 60).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${padded(Math.floor(whole / 60))}:${padded(whole)}`;
}

/** At most four round times from zero on, which leave room for the last one's text. */
function timeTicks(end, inSeconds) {
  const units = inSeconds ? [[3600, " h"], [60, " min"], [1, " s"]] : [[1, ""]];
  const [size, unit] = units.find(([seconds]) => end >= 2 * seconds) ?? units.at(-1);
  const step = roundBelow((0.55 * end) / size);
  const ticks = [0, 1, 2, 3].map((count) => ({ time: count * step * size, text: showNumber(count * step) + unit }));
  return ticks.filter(({ time }) => time < 0.8 * end);
}
