// The quiet border that scanners need, in modules.
const MARGIN = 4;

/** One pixel for each module. `rows` are as the server sends them: text of 0 for light and 1 for dark. */
export function drawQrCode(
  rows: string[],
  canvas: HTMLCanvasElement = document.createElement("canvas"),
): HTMLCanvasElement {
  canvas.width = canvas.height = rows.length + 2 * MARGIN;
  const context = canvas.getContext("2d");
  if (!context) return canvas;
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = "black";
  rows.forEach((row, y) => {
    for (let x = 0; x < row.length; x++)
      if (row[x] === "1") context.fillRect(x + MARGIN, y + MARGIN, 1, 1);
  });
  return canvas;
}
