// What projectors show to a camera, in the output's own pixels and with no correction.
// docs/programming/camera-method.md says what each kind is for.

export interface Code {
  kind: "photograph" | "plain" | "stripes" | "waves" | "levels";
  index: number;
  /** The value of its white, from 0 to 1. */
  level: number;
  /** Other projectors that show it too. */
  with?: string[];
}

/** Grey, from the top row down. A side of 1 stands for the whole output. */
export interface CodePicture {
  width: number;
  height: number;
  values: Uint8Array;
}

/** Across and down. A wave is as long as two of the narrowest cells that the stripes tell apart. */
export const STRIPE_BITS = [6, 5];
export const WAVE_STEPS = 4;
export const LEVEL_CELLS = [16, 8];
/** A cell of `levels` lights that share of its pixels with that value. Each cell shows each once. */
export const LEVEL_STEPS = [
  { share: 0, value: 1 },
  { share: 1, value: 1 },
  { share: 0.25, value: 1 },
  { share: 1, value: 0.8 },
  { share: 1, value: 0.4 },
  { share: 0.75, value: 1 },
  { share: 0.5, value: 1 },
  { share: 1, value: 0.6 },
];
const DITHER = [0, 0.5, 0.75, 0.25];

/** Which of `LEVEL_STEPS` a cell has in the picture with that index. */
export function levelStep(column: number, row: number, index: number): number {
  return (column + 3 * row + index) % LEVEL_STEPS.length;
}

function along(axis: number, size: number[], value: (pixel: number) => number): CodePicture {
  const values = Uint8Array.from({ length: size[axis] }, (_, at) => Math.round(value(at)));
  return { width: axis ? 1 : size[0], height: axis ? size[1] : 1, values };
}

function plain(value: number): CodePicture {
  return { width: 1, height: 1, values: Uint8Array.of(Math.round(value)) };
}

/** Columns and then rows, each bit from the highest and then its inverse; then white and black. */
function grayCode(
  index: number,
  bits: number[],
  cells: number[],
  size: number[],
  white: number,
): CodePicture {
  const pair = index >> 1;
  if (pair >= bits[0] + bits[1]) return plain(index === 2 * (bits[0] + bits[1]) ? white : 0);
  const axis = pair < bits[0] ? 0 : 1;
  const shift = bits[0] + axis * bits[1] - 1 - pair;
  return along(axis, size, (pixel) => {
    const cell = Math.floor(((pixel + 0.5) * cells[axis]) / size[axis]);
    return white * ((((cell ^ (cell >> 1)) >> shift) ^ index) & 1);
  });
}

function waves(index: number, size: number[], white: number): CodePicture {
  const axis = index < WAVE_STEPS ? 0 : 1;
  const count = 2 ** (STRIPE_BITS[axis] - 1);
  return along(axis, size, (pixel) => {
    const turns = ((pixel + 0.5) * count) / size[axis] - index / WAVE_STEPS;
    return white * (0.6 + 0.4 * Math.cos(2 * Math.PI * turns));
  });
}

function levels(index: number, [width, height]: number[], white: number): CodePicture {
  const values = new Uint8Array(width * height);
  const rowOf = (y: number): number => Math.floor(((y + 0.5) * LEVEL_CELLS[1]) / height);
  for (let y = 0; y < height; y++) {
    if (y >= 2 && rowOf(y - 2) === rowOf(y)) {
      values.copyWithin(y * width, (y - 2) * width, (y - 1) * width);
      continue;
    }
    for (let x = 0; x < width; x++) {
      const column = Math.floor(((x + 0.5) * LEVEL_CELLS[0]) / width);
      const { share, value } = LEVEL_STEPS[levelStep(column, rowOf(y), index)];
      if (DITHER[2 * (y & 1) + (x & 1)] < share) values[y * width + x] = Math.round(white * value);
    }
  }
  return { width, height, values };
}

export function codePicture(code: Code, width: number, height: number): CodePicture {
  const { kind, index } = code;
  const size = [width, height];
  const white = 255 * code.level;
  if (kind === "photograph") {
    const bits = size.map((side) => Math.ceil(Math.log2(side)));
    return grayCode(index, bits, size, size, white);
  }
  if (kind === "stripes") {
    const cells = STRIPE_BITS.map((bits) => 2 ** bits);
    return grayCode(index, STRIPE_BITS, cells, size, white);
  }
  if (kind === "waves") return waves(index, size, white);
  return kind === "levels" ? levels(index, size, white) : plain(white);
}

/** A code with no projector named is for all. The others stay black. */
export function showsCode(name: string, chosen: string, code: Code): boolean {
  return !chosen || chosen === name || Boolean(code.with?.includes(name));
}
