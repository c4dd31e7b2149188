// Textures painted on a 2D canvas. Their first row is the top one.
import { CanvasTexture, LinearFilter, type Texture } from "three";
import type { Point } from "./messages.ts";

export const LABEL_ASPECT = 8;
const LABEL_HEIGHT = 160;
const MASK_SIDE_LIMIT = 2048;

function paint(
  width: number,
  height: number,
  draw: (context: CanvasRenderingContext2D) => void,
): Texture {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  if (context) draw(context);
  const texture = new CanvasTexture(canvas);
  texture.flipY = false;
  texture.premultiplyAlpha = true;
  return texture;
}

export function labelTexture(text: string): Texture {
  const width = LABEL_ASPECT * LABEL_HEIGHT;
  const texture = paint(width, LABEL_HEIGHT, (context) => {
    context.font = `500 ${0.62 * LABEL_HEIGHT}px Inter, system-ui, sans-serif`;
    const plateWidth = Math.min(context.measureText(text).width + 0.7 * LABEL_HEIGHT, width - 4);
    context.fillStyle = "rgb(5 7 12 / 85%)";
    context.roundRect((width - plateWidth) / 2, 4, plateWidth, LABEL_HEIGHT - 8, LABEL_HEIGHT / 4);
    context.fill();
    context.fillStyle = "#f2f5fa";
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.fillText(text, width / 2, 0.53 * LABEL_HEIGHT, width - 0.7 * LABEL_HEIGHT);
  });
  texture.anisotropy = 4;
  return texture;
}

/** A target on a dark disc, which stands out from any scene. Its arms show beyond two feet. */
export function markTexture(): Texture {
  const RADIUS = 256;
  return paint(2 * RADIUS, 2 * RADIUS, (context) => {
    context.setTransform(RADIUS, 0, 0, RADIUS, RADIUS, RADIUS);
    const discs = [
      [0.98, "#05070c"],
      [0.88, "#ffc48a"],
      [0.8, "#05070c"],
      [0.1, "#fff"],
    ] as const;
    for (const [radius, color] of discs) {
      context.fillStyle = color;
      context.beginPath();
      context.arc(0, 0, radius, 0, 2 * Math.PI);
      context.fill();
    }
    context.fillRect(-0.8, -0.015, 1.6, 0.03);
    context.fillRect(-0.015, -0.8, 0.03, 1.6);
  });
}

/** Opaque inside the polygons, for an output of that many pixels. */
export function polygonTexture(polygons: Point[][], width: number, height: number): Texture {
  const [across, down] = [width, height].map((side) => Math.min(Math.ceil(side), MASK_SIDE_LIMIT));
  const texture = paint(across, down, (context) => {
    for (const polygon of polygons) {
      context.beginPath();
      for (const [x, y] of polygon) context.lineTo(x * across, y * down);
      context.fill();
    }
  });
  texture.generateMipmaps = false;
  texture.minFilter = LinearFilter;
  return texture;
}
