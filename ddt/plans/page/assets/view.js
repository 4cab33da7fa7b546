// Which part of the map is on the screen.

const MARGIN = 50; // pixels round what is fitted, for labels and the scale bar
const MOST_ZOOM = 1e6;
const SMALLEST_IN_VIEW = 1 / 6; // what spans less of the view than this is too small to be made out

/** The box round some points, as [left, bottom, right, top]. */
function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

class View {
  /** `whole` is the box round everything. On a line, only x is zoomed, and the lanes always fill the height. */
  constructor(whole, isLine) {
    Object.assign(this, { whole, isLine, width: 0, height: 0, x: 0, y: 0, scale: 1, fitted: whole });
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.fitted) this.fit(this.fitted);
  }

  /** The pixels for each unit at which the box fills the view. It is infinite for a single point. */
  scaleFor([left, bottom, right, top]) {
    const sideMargin = Math.min(MARGIN, this.width / 11); // a phone has no width to spare
    const across = Math.max(this.width - 2 * sideMargin, 1) / (right - left);
    return this.isLine ? across : Math.min(across, Math.max(this.height - 2 * MARGIN, 1) / (top - bottom));
  }

  get wholeScale() {
    return [this.scaleFor(this.whole), 1].find(Number.isFinite);
  }

  get scaleY() {
    return this.isLine ? Math.min(60, Math.max(this.height - 2.6 * MARGIN, 1) / (this.whole[3] - this.whole[1])) : this.scale;
  }

  fit(box) {
    const upright = this.isLine ? this.whole : box;
    this.scale = [this.scaleFor(box), this.wholeScale].find(Number.isFinite);
    this.x = (box[0] + box[2]) / 2;
    this.y = (upright[1] + upright[3]) / 2;
    this.fitted = box;
  }

  /** Fit the box, unless all of it can be made out already. */
  reveal(box) {
    const isInside = this.shows(this.toScreen(box)) && this.shows(this.toScreen(box.slice(2)));
    const scale = this.scaleFor(box);
    const isTiny = Number.isFinite(scale) && this.scale < SMALLEST_IN_VIEW * scale;
    if (!isInside || isTiny) this.fit(box);
  }

  /** The same part of the map in a view of another size. */
  resized(width, height) {
    const across = width / this.width;
    const factor = this.isLine ? across : Math.min(across, height / this.height);
    return Object.assign(new View(this.whole, this.isLine), this, { width, height, scale: this.scale * factor });
  }

  toScreen([x, y]) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scaleY];
  }

  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    if (!this.isLine) this.y += down / this.scale;
    this.fitted = null;
  }

  /** Zoom so that the pixel (x, y) stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const [right, down] = [x - this.width / 2, y - this.height / 2];
    this.pan(-right, -down);
    this.scale = Math.min(Math.max(this.scale * factor, this.wholeScale / 4), this.wholeScale * MOST_ZOOM);
    this.pan(right, down);
  }
}
