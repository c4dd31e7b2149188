import { MathUtils, Matrix4, type PerspectiveCamera, Quaternion, Vector3 } from "three";

// Of the view's width and height. The rest is for the page's controls.
const FILLED = [0.92, 0.86];

/** The nearest view from `towardsCamera` in which a camera sees all the points. */
export function frameAll(
  points: Vector3[],
  middle: Vector3,
  towardsCamera: Vector3,
  { fov, aspect, up }: PerspectiveCamera,
): { position: Vector3; target: Vector3 } {
  const rotation = new Quaternion().setFromRotationMatrix(
    new Matrix4().lookAt(towardsCamera, new Vector3(), up),
  );
  const inverse = rotation.clone().invert();
  const seen = points.map((point) => point.clone().sub(middle).applyQuaternion(inverse));
  const place = new Vector3();
  for (const axis of [0, 1]) {
    const slope = FILLED[axis] * Math.tan(MathUtils.degToRad(fov / 2)) * (axis ? 1 : aspect);
    // Two sides of the frustum each rest on a point, and the camera is where they meet.
    const [high, low] = [1, -1].map((sign) =>
      seen.reduce(
        (most, point) => Math.max(most, sign * point.getComponent(axis) + slope * point.z),
        -Infinity,
      ),
    );
    place.setComponent(axis, (high - low) / 2);
    place.z = Math.max(place.z, (high + low) / (2 * slope), 0.1);
  }
  return {
    position: place.clone().applyQuaternion(rotation).add(middle),
    target: place.setZ(0).applyQuaternion(rotation).add(middle),
  };
}
