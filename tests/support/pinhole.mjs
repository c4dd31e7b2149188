// A projector as the textbooks have it, to make points with.
const minus = (a, b) => a.map((value, i) => value - b[i]);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = (a, b) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const unit = (a) => a.map((value) => value / Math.hypot(...a));

export const distance = (a, b) => Math.hypot(...minus(a, b));

/** `throwRatio` is distance over width, `shift` in shares of the picture, and `roll` in degrees. */
export function pinhole({
  position,
  target,
  resolution = [1920, 1080],
  throwRatio = 1.4,
  shift = [0, 0],
  roll = 0,
  mirrored = false,
  stretch = 1,
}) {
  const forward = unit(minus(target, position));
  const level = unit(cross(forward, [0, 1, 0]));
  const below = cross(forward, level);
  const [cos, sin] = [Math.cos((roll * Math.PI) / 180), Math.sin((roll * Math.PI) / 180)];
  const right = level.map((value, i) => (mirrored ? -1 : 1) * (cos * value + sin * below[i]));
  const down = level.map((value, i) => stretch * (cos * below[i] - sin * value));
  const focal = throwRatio * resolution[0];
  const project = (place) => {
    const ray = minus(place, position);
    return [right, down].map(
      (axis, i) => 0.5 + shift[i] + (focal * dot(ray, axis)) / dot(ray, forward) / resolution[i],
    );
  };
  const pointsAt = (places) => places.map((place) => [...place, ...project(place)]);
  return { position, resolution, focal, shift, project, pointsAt };
}

/** The eight corners of an upright box. Index bits 0, 1 and 2 choose the larger x, y and z. */
export function boxCorners(middle, size) {
  return Array.from({ length: 8 }, (_, bits) =>
    middle.map((value, axis) => value + (((bits >> axis) & 1) - 0.5) * size[axis]),
  );
}
