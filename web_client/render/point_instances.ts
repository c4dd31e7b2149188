// A geometry drawn once for each point of a channel, which shaders get as `aPoint`.
import {
  type BufferGeometry,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
} from "three";
import type { Channel } from "../stream/channel.ts";

export class PointInstances {
  readonly geometry = new InstancedBufferGeometry();
  private readonly points: InstancedBufferAttribute;
  private shownVersion = 0;

  constructor(
    private readonly channel: Channel,
    { index, attributes, groups }: BufferGeometry,
  ) {
    this.points = new InstancedBufferAttribute(new Float32Array(3 * channel.format.columns), 3);
    Object.assign(this.geometry, { index, groups, attributes: { ...attributes } });
    this.geometry.setAttribute("aPoint", this.points.setUsage(DynamicDrawUsage));
    this.geometry.instanceCount = 0;
  }

  update(): void {
    const { channel, points } = this;
    if (this.shownVersion === channel.version) return;
    this.shownVersion = channel.version;
    const length = 3 * channel.count;
    for (let i = 0; i < length; i++) points.array[i] = channel.reals[i];
    points.needsUpdate = true;
    this.geometry.instanceCount = channel.count;
  }
}
