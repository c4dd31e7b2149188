// Shafts of light that fan down from the sun, as under water. They lie on the sky, behind all else.
import { BackSide, BoxGeometry, Mesh, ShaderMaterial } from "three";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { SHADING } from "../shading.ts";

const ROUND_SECONDS = 120;

const VERTEX = /* glsl */ `
out vec3 vDirection;
void main() {
  vDirection = position;
  vec4 projected = projectionMatrix * vec4(mat3(viewMatrix) * position, 0.0);
  gl_Position = vec4(projected.xy, 0.999999 * projected.w, projected.w);
}`;

// Whole numbers of waves round the sun, and of turns in a round of the clock, leave no seam.
const FRAGMENT = /* glsl */ `
${SHADING}
uniform float uBeams, uClock;
in vec3 vDirection;
void main() {
  vec3 direction = normalize(vDirection), side = normalize(vec3(uSunDirection.y + 1e-4, -uSunDirection.x, 0.0));
  float turn = atan(dot(direction, side), dot(direction, cross(side, uSunDirection)) + 1e-9);
  float sunward = 0.5 + 0.5 * dot(direction, uSunDirection);
  float broad = 0.5 + 0.5 * sin(17.0 * turn + 2.0 * sin(5.0 * turn + 4.0 * uClock) + 3.0 * uClock);
  float fine = 0.5 + 0.25 * (sin(53.0 * turn + 3.0 * sin(11.0 * turn - 7.0 * uClock)) + sin(89.0 * turn + 13.0 * uClock));
  float beam = broad * (0.3 + fine * fine) * smoothstep(1.0, 0.9, sunward);
  float light = pow(sunward, 7.0) * (0.3 + 0.55 * beam) + 0.6 * pow(sunward, 40.0);
  light += 0.1 * beam * smoothstep(-0.5, 0.6, direction.y) * (1.0 - sunward); // for the walls that face away
  vec3 sky = skyColor(direction, 0.0), tint = mix(uSky / max(max(uSky.r, uSky.g), max(uSky.b, 1e-4)), vec3(0.25, 1.0, 1.0), 0.6 * sunward * sunward);
  gl_FragColor = display(sky + uBeams * light * tint, 1.0);
}`;

export const create: CreateLayer<"boids"> = (world, _description, params) => {
  const uniforms = { uBeams: uniform(0), uClock: uniform(0) };
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...uniforms },
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    side: BackSide,
  });
  // It writes depth just in front of the sky, which is then not drawn twice.
  const mesh = new Mesh(world.own(new BoxGeometry()), world.own(material));
  mesh.frustumCulled = false;
  mesh.renderOrder = 999;
  world.scene.add(mesh);
  return {
    retune(): void {
      uniforms.uBeams.value = params.number("sunbeams");
      mesh.visible = uniforms.uBeams.value > 0;
    },
    update(): void {
      uniforms.uClock.value = 2 * Math.PI * ((world.playback.moment.elapsed / ROUND_SECONDS) % 1);
    },
  };
};
