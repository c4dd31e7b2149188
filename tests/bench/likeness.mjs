// How alike two pictures are. Each is { width, height, data } in RGBA.

const WINDOW = 8;
const [C1, C2] = [(0.01 * 255) ** 2, (0.03 * 255) ** 2];

/** In dB, over red, green and blue. */
export function peakSignalToNoise({ data: a }, { data: b }) {
  const squares = a.reduce((sum, value, at) => sum + (at % 4 < 3 ? (value - b[at]) ** 2 : 0), 0);
  return 10 * Math.log10((255 ** 2 * 0.75 * a.length) / squares);
}

/** The mean SSIM of their lumas, in square windows that lie side by side. */
export function structuralSimilarity(first, second) {
  const luma = ({ data }, at) => 0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2];
  let [sum, count] = [0, 0];
  for (let top = 0; top + WINDOW <= first.height; top += WINDOW) {
    for (let left = 0; left + WINDOW <= first.width; left += WINDOW, count++) {
      const sums = [0, 0, 0, 0];
      for (let i = 0; i < WINDOW ** 2; i++) {
        const at = 4 * ((top + Math.floor(i / WINDOW)) * first.width + left + (i % WINDOW));
        const [x, y] = [luma(first, at), luma(second, at)];
        [x, y, x * x + y * y, x * y].forEach((value, k) => {
          sums[k] += value / WINDOW ** 2;
        });
      }
      const [x, y, squares, product] = sums;
      const means = x * x + y * y;
      sum +=
        ((2 * x * y + C1) * (2 * (product - x * y) + C2)) / ((means + C1) * (squares - means + C2));
    }
  }
  return sum / count;
}
