// Sketches to send.

/** A fish of one colour with a stripe and an eye. Each `number` gives another. */
export function fishSketch(number = 0, color = "#ff8a24") {
  const girth = 22 + (number % 17);
  const outline = Array.from({ length: 80 }, (_, step) => {
    const angle = (Math.PI * step) / 40;
    const x = 50 * Math.cos(angle) - 36 * Math.sin(angle) ** 2;
    return [Math.round(10 * x), Math.round(10 * girth * Math.sin(2 * angle) * 0.8)];
  });
  const strokes = [
    {
      color: "#ffffff",
      width: 50,
      points: [
        [100 + number, -400],
        [60, 0],
        [100, 400],
      ],
    },
    { color: "#101020", width: 60, points: [[340, -40]] },
  ];
  return { type: "sketch", outline, color, strokes };
}
