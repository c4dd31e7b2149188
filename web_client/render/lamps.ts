// Glowing objects as point lights, with a halo round those that hang free.
import { AdditiveBlending, Mesh, PlaneGeometry, ShaderMaterial, Vector3, Vector4 } from "three";
import { uniform } from "./lighting.ts";
import type { ObjectView } from "./object_view.ts";
import { SHADING } from "./shading.ts";
import type { SurfacePatch } from "./surface.ts";
import type { World } from "./world.ts";

export const LAMP_LIMIT = 4;

/** A place comes with the lamp's mean area as seen from a side. */
export const LAMP_UNIFORMS = /* glsl */ `
  uniform vec4 uLampPlaces[${LAMP_LIMIT}];
  uniform vec3 uLampColors[${LAMP_LIMIT}];`;

// Objects are lit without shadows.
const OBJECT_PATCH: SurfacePatch = {
  fragmentHead: LAMP_UNIFORMS,
  vertexLitHead: LAMP_UNIFORMS,
  material: /* glsl */ `
    for (int i = 0; i < ${LAMP_LIMIT}; i++) {
      vec3 toLamp = uLampPlaces[i].xyz - vPlace;
      float area = uLampPlaces[i].w, squared = dot(toLamp, toLamp) + 1e-12;
      float facing = max(dot(m.normal, toLamp) * inversesqrt(squared), 0.0);
      m.emission += m.albedo * uLampColors[i] * facing * area / (PI * (squared + 12.0 * area));
    }`,
};

const HALO_VERTEX = /* glsl */ `
  uniform vec4 uPlace;
  out vec2 vAcross;
  void main() {
    vec3 toEye = normalize(cameraPosition - uPlace.xyz);
    vec3 right = normalize(vec3(toEye.z, 0.0, -toEye.x) + 1e-6), up = cross(toEye, right);
    vec3 offset = 5.0 * (position.x * right + position.y * up) + 2.2 * toEye; // clear of its hood
    vAcross = position.xy;
    gl_Position = projectionMatrix * viewMatrix * vec4(uPlace.xyz + sqrt(uPlace.w) * offset, 1.0);
  }`;

const HALO_FRAGMENT = /* glsl */ `
  ${SHADING}
  uniform vec3 uTint;
  in vec2 vAcross;
  void main() {
    float away = length(vAcross), peak = max(uTint.r, max(uTint.g, uTint.b));
    float strength = (1.0 - smoothstep(0.2, 1.0, away)) / (1.0 + 40.0 * away * away);
    gl_FragColor = display(0.5 * uTint / (peak + 1.0), strength);
  }`;

export class Lamps {
  readonly uniforms = {
    uLampPlaces: uniform(Array.from({ length: LAMP_LIMIT }, () => new Vector4())),
    uLampColors: uniform(Array.from({ length: LAMP_LIMIT }, () => new Vector3())),
  };
  private readonly lamps: ObjectView[];
  private readonly centre = new Vector3();

  constructor(world: World, names: string[]) {
    this.lamps = names.map((name) => world.object(name));
    for (const { patches } of names.length ? world.objects : [])
      if (!patches.some(({ material }) => material === OBJECT_PATCH.material))
        patches.push({ ...OBJECT_PATCH, uniforms: this.uniforms });
    this.lamps.forEach(({ shape }, index) => {
      const { x, y, z } = shape.geometry.boundingBox?.getSize(new Vector3()) ?? new Vector3();
      this.uniforms.uLampPlaces.value[index].w = (x * y + y * z + z * x) / 3;
      if (Math.min(x, y, z) > 0.3 * Math.max(x, y, z)) this.addHalo(world, index);
    });
  }

  retune(strength: number): void {
    this.lamps.forEach(({ params }, index) => {
      this.uniforms.uLampColors.value[index]
        .fromArray(params.color("color"))
        .multiplyScalar(params.flag("visible") ? strength * params.number("glow") : 0);
    });
  }

  update(): void {
    const { lamps, centre } = this;
    for (let i = 0; i < lamps.length; i++) {
      const place = this.uniforms.uLampPlaces.value[i];
      lamps[i].shape.geometry.boundingBox
        ?.getCenter(centre)
        .applyMatrix4(lamps[i].mesh.matrixWorld);
      place.set(centre.x, centre.y, centre.z, place.w);
    }
  }

  private addHalo(world: World, index: number): void {
    const material = new ShaderMaterial({
      uniforms: {
        ...world.lighting.uniforms,
        uPlace: uniform(this.uniforms.uLampPlaces.value[index]),
        uTint: uniform(this.uniforms.uLampColors.value[index]),
      },
      vertexShader: HALO_VERTEX,
      fragmentShader: HALO_FRAGMENT,
      blending: AdditiveBlending,
      transparent: true,
      depthWrite: false,
    });
    const halo = new Mesh(world.own(new PlaneGeometry(2, 2)), world.own(material));
    halo.frustumCulled = false;
    world.scene.add(halo);
  }
}
