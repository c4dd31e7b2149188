// A scene's look as uniforms, which all of its materials share.
import { type IUniform, MathUtils, Matrix4, type Texture, Vector3 } from "three";
import type { ParamGroup } from "../stream/params.ts";

export type Uniforms = Record<string, IUniform>;

export function uniform<T>(value: T): IUniform<T> {
  return { value };
}

export class Lighting {
  readonly uniforms = {
    uSky: uniform(new Vector3()),
    uHorizon: uniform(new Vector3()),
    uGround: uniform(new Vector3()),
    uDusk: uniform(new Vector3()),
    uTwilight: uniform(new Vector3()),
    uSunlight: uniform(new Vector3()),
    uSunDirection: uniform(new Vector3()),
    uAmbient: uniform(1),
    uStudio: uniform(1),
    uExposure: uniform(1),
    uHaze: uniform(0),
    uBrightness: uniform(1),
    /** For passes whose result is lit again, such as a reflection: no exposure and no tone curve. */
    uLinearOutput: uniform(false),
    /** For a projector's light on the thing itself, which keeps its shape and is seen from all sides. */
    uOnRealObject: uniform(false),
    uPanorama: uniform<Texture | null>(null),
    uScenery: uniform(new Vector3()),
    uSea: uniform(new Vector3()),
    uShadowMap: uniform<Texture | null>(null),
    uShadowMatrix: uniform(new Matrix4()),
    uShadowTexel: uniform(new Vector3()),
  };
  readonly castsShadows: boolean;

  constructor(private readonly look: ParamGroup<"look">) {
    this.castsShadows = look.flag("shadows");
  }

  retune(): void {
    const { look, uniforms } = this;
    uniforms.uSky.value.fromArray(look.color("sky"));
    uniforms.uHorizon.value.fromArray(look.color("horizon"));
    uniforms.uGround.value.fromArray(look.color("ground"));
    uniforms.uDusk.value.fromArray(look.color("dusk"));
    uniforms.uTwilight.value.fromArray(look.color("twilight"));
    uniforms.uSea.value.fromArray(look.color("sea"));
    uniforms.uScenery.value.set(
      Math.sin(MathUtils.degToRad(look.number("hills"))),
      look.number("clouds"),
      look.number("stars"),
    );
    uniforms.uSunlight.value
      .fromArray(look.color("sunlight"))
      .multiplyScalar(look.number("sun_strength"));
    uniforms.uSunDirection.value.setFromSphericalCoords(
      1,
      MathUtils.degToRad(90 - look.number("sun_elevation")),
      MathUtils.degToRad(180 - look.number("sun_azimuth")),
    );
    uniforms.uAmbient.value = look.number("ambient");
    uniforms.uStudio.value = look.number("studio");
    uniforms.uExposure.value = look.number("exposure");
    uniforms.uHaze.value = look.number("haze");
  }
}
