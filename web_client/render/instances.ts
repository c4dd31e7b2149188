// A channel of positions as instances, each with its velocity.
import {
  type BufferGeometry,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
} from "three";
import type { Channel } from "../stream/channel.ts";

/** For vertex shaders. `lot(k)` is an instance's own k-th number from 0 to 1, the same everywhere. */
export const INSTANCE = /* glsl */ `
in vec3 aCentre, aVelocity;

float lot(int k) {
  uint bits = uint(gl_InstanceID) * 2654435769u + uint(k + 1) * 2246822507u;
  bits = (bits ^ (bits >> 15)) * 2246822519u;
  bits = (bits ^ (bits >> 13)) * 3266489917u;
  return float(bits >> 8) / 16777216.0;
}
`;

export class Instances {
  private readonly centres: InstancedBufferAttribute;
  private readonly velocities: InstancedBufferAttribute;
  private readonly geometries: InstancedBufferGeometry[] = [];
  private shownVersion = 0;

  /** `extras` are more attributes of each item, which the caller keeps up to date. */
  constructor(
    private readonly channel: Channel,
    private readonly extras: Record<string, InstancedBufferAttribute> = {},
  ) {
    const attribute = (): InstancedBufferAttribute =>
      new InstancedBufferAttribute(new Float32Array(3 * channel.format.columns), 3).setUsage(
        DynamicDrawUsage,
      );
    this.centres = attribute();
    this.velocities = attribute();
    channel.wantsRates = true;
  }

  /** The shape, once for each item. It shares the shape's attributes. */
  repeat(shape: BufferGeometry): InstancedBufferGeometry {
    const geometry = new InstancedBufferGeometry();
    geometry.index = shape.index;
    geometry.attributes = {
      ...shape.attributes,
      ...this.extras,
      aCentre: this.centres,
      aVelocity: this.velocities,
    };
    geometry.instanceCount = 0;
    this.geometries.push(geometry);
    return geometry;
  }

  /** False if nothing has moved. */
  update(): boolean {
    const { channel, centres, velocities } = this;
    if (channel.version === this.shownVersion) return false;
    this.shownVersion = channel.version;
    centres.array.set(channel.reals);
    velocities.array.set(channel.rates);
    centres.needsUpdate = velocities.needsUpdate = true;
    for (const geometry of this.geometries) geometry.instanceCount = channel.count;
    return true;
  }
}
