// A liquid's parameters and clock, as uniforms.
import { Vector3 } from "three";
import type { ParamGroup } from "../../stream/params.ts";
import { uniform } from "../lighting.ts";

const SHIMMER_SECONDS = 60;

export class LiquidStyle {
  readonly uniforms = {
    uShallow: uniform(new Vector3()),
    uDeep: uniform(new Vector3()),
    uFoam: uniform(1),
    uGlow: uniform(1),
    uReflection: uniform(0),
    uPace: uniform(1), // a speed that counts as fast
    uClock: uniform(0),
  };

  constructor(
    private readonly params: ParamGroup<"sph">,
    private readonly tankHeight: number,
  ) {}

  retune(): void {
    const { params, uniforms } = this;
    uniforms.uShallow.value.fromArray(params.color("color"));
    uniforms.uDeep.value.fromArray(params.color("deep_color"));
    uniforms.uFoam.value = params.number("foam");
    uniforms.uGlow.value = params.number("glow");
    uniforms.uReflection.value = params.number("reflection");
    const pull = Math.hypot(...[params.value("gravity")].flat().map(Number));
    uniforms.uPace.value = 0.5 * Math.sqrt(Math.max(pull, 1) * this.tankHeight);
  }

  update(elapsed: number): void {
    this.uniforms.uClock.value = 2 * Math.PI * ((elapsed / SHIMMER_SECONDS) % 1);
  }
}
