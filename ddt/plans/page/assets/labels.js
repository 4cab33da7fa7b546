// Names and numbers on the map, placed greedily: each takes the best room that the earlier ones have left.

const LONGEST_LABEL = 28;
const MARK_RADIUS = 10; // of the marks at the plan's stops, and of an agent that stands on one
const CLEARLY_NEARER = 8; // a name without a leader line is this much nearer to its own place than to a stop
const LEADER_GAPS = [20, 32, 46, 62];
const NUMBER_GAPS = [5, 14, 26, 40];
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, -1], [-1, 1], [1, 1], [-1, -1]];

// A box is [left, top, right, bottom], in pixels.
const middleOf = (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const nearestIn = (box, [x, y]) => [Math.min(Math.max(x, box[0]), box[2]), Math.min(Math.max(y, box[1]), box[3])];
const gapTo = (box, pixel) => distance(pixel, nearestIn(box, pixel));

/** Writes labels where they cover no earlier label or mark, and leaves out those that find no room. */
class Labels {
  /** `stops` are the pixels of the plan's marks, `ink` those along its routes, and `taken` the boxes to keep off. */
  constructor(context, view, { stops, ink, taken }) {
    Object.assign(this, { context, view, stops, ink, taken: [...taken] });
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  }

  /** The free boxes of this size round the pixel, the nearest first. */
  *boxesBeside(pixel, width, height, gaps) {
    for (const gap of gaps) {
      for (const [right, down] of DIRECTIONS) {
        const step = gap / Math.hypot(right, down);
        const inside = Math.min(Math.max(pixel[0], width / 2 + 1), this.view.width - width / 2 - 1);
        const x = right ? pixel[0] + right * (step + width / 2) : inside; // above or below, it slides off the frame
        const y = pixel[1] + down * (step + height / 2);
        const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
        if (this.isFree(box, pixel)) yield box;
      }
    }
  }

  isFree(box, own) {
    if (!this.view.shows(box) || !this.view.shows(box.slice(2))) return false;
    const coversStop = (stop) => distance(stop, own) > 1 && gapTo(box, stop) < MARK_RADIUS;
    return !this.taken.some((other) => overlap(box, other)) && !this.stops.some(coversStop);
  }

  isOffTheRoutes(box) {
    return !this.ink.some((pixel) => gapTo(box, pixel) < 3);
  }

  /** Whether a name in this box can only be read as that of the pixel, and not as that of one of the other marks. */
  belongsTo(box, pixel, others, lead) {
    const middle = middleOf(box);
    const isRival = (other) => {
      return gapTo(box, other) < gapTo(box, pixel) + lead || distance(middle, other) < distance(middle, pixel);
    };
    return !others.some((other) => distance(other, pixel) > 1 && isRival(other));
  }

  /** The name of a stop or of another notable place. Where it could be misread, it moves away on a leader line. */
  notableName(pixel, name, isBold) {
    if (!this.view.shows(pixel)) return;
    const { text, width } = this.measured(name, isBold);
    const isClear = (box) => this.belongsTo(box, pixel, this.stops, CLEARLY_NEARER);
    const near = [...this.boxesBeside(pixel, width, 14, [MARK_RADIUS, MARK_RADIUS + 4])].filter(isClear);
    const isApart = (box) => this.stops.every((stop) => gapTo(box, stop) >= LEADER_GAPS[0] - 1);
    const far = [...this.boxesBeside(pixel, width, 14, LEADER_GAPS)].filter(isApart);
    const boxes = [...near, ...far];
    const box = boxes.find((each) => this.isOffTheRoutes(each)) ?? boxes[0];
    if (!box) return;
    if (far.includes(box)) this.leader(pixel, nearestIn(box, pixel), INK);
    this.write(box, text, INK);
  }

  /** The name of any other place. It is written only right beside its dot, and off the routes. */
  lesserName(pixel, name, rivals, colour) {
    if (!this.view.shows(pixel)) return;
    const { text, width } = this.measured(name, false);
    for (const box of this.boxesBeside(pixel, width, 12, [4])) {
      const isClear = this.belongsTo(box, pixel, rivals, 1) && this.belongsTo(box, pixel, this.stops, CLEARLY_NEARER);
      if (isClear && this.isOffTheRoutes(box)) return this.write(box, text, colour);
    }
  }

  /** A number in a ring, tied to the pixel by a thin line. In a crowd, it may not move away or cover a route. */
  number(pixel, number, colour, isCrowded) {
    const boxes = [...this.boxesBeside(pixel, 20, 20, isCrowded ? NUMBER_GAPS.slice(0, 1) : NUMBER_GAPS)];
    const box = boxes.find((each) => this.isOffTheRoutes(each)) ?? (isCrowded ? null : boxes[0]);
    if (!box) return;
    const middle = middleOf(box);
    this.taken.push(box);
    this.leader(pixel, middle, colour);
    dot(this.context, middle, 9, "white", colour);
    Object.assign(this.context, { font: `bold ${number < 100 ? 11 : 8}px system-ui, sans-serif`, fillStyle: INK });
    this.context.fillText(number, middle[0], middle[1] + 0.5);
  }

  /** Choose the font for a name, and shorten it if it is long. */
  measured(name, isBold) {
    const letters = [...name];
    const text = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : name;
    this.context.font = isBold ? "bold 12px system-ui, sans-serif" : "11px system-ui, sans-serif";
    return { text, width: this.context.measureText(text).width + 4 };
  }

  write(box, text, fillStyle) {
    this.taken.push(box);
    Object.assign(this.context, { strokeStyle: "white", lineWidth: 3, fillStyle });
    this.context.strokeText(text, ...middleOf(box));
    this.context.fillText(text, ...middleOf(box));
  }

  leader(from, to, strokeStyle) {
    this.context.beginPath();
    trace(this.context, [from, to]);
    Object.assign(this.context, { strokeStyle, lineWidth: 1, globalCompositeOperation: "destination-over" }).stroke();
    this.context.globalCompositeOperation = "source-over"; // only the line goes under what is drawn already
  }
}
