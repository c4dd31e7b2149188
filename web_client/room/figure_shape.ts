// A plain human figure, 1.75 m tall and facing +Z, and the shader that makes it walk.
import { BufferGeometry, Float32BufferAttribute, MathUtils, Vector3 } from "three";

const SIDES = 10;

/** Sections from the top down: x, y and z of the middle, half the width, and half the depth. */
// biome-ignore format: tables
const PARTS = {
  trunk: [
    [0, 1.75, 0.012, 0, 0], [0, 1.738, 0.012, 0.04, 0.046], [0, 1.7, 0.012, 0.073, 0.085],
    [0, 1.645, 0.015, 0.082, 0.098], [0, 1.58, 0.024, 0.07, 0.085], [0, 1.535, 0.018, 0.05, 0.06],
    [0, 1.495, -0.004, 0.05, 0.054], [0, 1.465, -0.008, 0.11, 0.072], [0, 1.425, -0.006, 0.185, 0.094],
    [0, 1.32, 0.008, 0.172, 0.118], [0, 1.2, 0.008, 0.152, 0.108], [0, 1.09, 0.006, 0.142, 0.098],
    [0, 0.97, -0.004, 0.166, 0.112], [0, 0.89, -0.006, 0.16, 0.106], [0, 0.83, 0, 0, 0],
  ],
  leg: [
    [0.07, 1.02, 0, 0, 0], [0.08, 0.95, -0.002, 0.086, 0.098], [0.088, 0.84, 0, 0.089, 0.098],
    [0.088, 0.68, 0.006, 0.074, 0.08], [0.086, 0.55, 0.01, 0.058, 0.062], [0.086, 0.47, 0.004, 0.054, 0.058],
    [0.086, 0.36, -0.01, 0.057, 0.062], [0.084, 0.19, -0.01, 0.04, 0.044], [0.084, 0.095, -0.006, 0.035, 0.043],
    [0.088, 0.05, 0.035, 0.045, 0.108], [0.09, 0.008, 0.045, 0.047, 0.126], [0.09, 0, 0.045, 0, 0],
  ],
  arm: [
    [0.165, 1.455, -0.006, 0, 0], [0.18, 1.435, -0.006, 0.04, 0.046], [0.196, 1.38, -0.006, 0.052, 0.057],
    [0.212, 1.26, -0.01, 0.045, 0.05], [0.222, 1.16, -0.014, 0.038, 0.041], [0.228, 1.08, -0.01, 0.039, 0.041],
    [0.234, 0.9, 0, 0.025, 0.028], [0.234, 0.83, 0.002, 0.022, 0.041], [0.228, 0.76, 0.004, 0.014, 0.026],
    [0.226, 0.745, 0.004, 0, 0],
  ],
};

/** Where limbs enter the trunk, all are shaded as one smooth body. */
function hideSeams({ attributes: { position, normal } }: BufferGeometry): void {
  const [at, own, body] = [new Vector3(), new Vector3(), new Vector3()];
  const near = (offset: number, reach: number): number =>
    1 - MathUtils.smoothstep(Math.abs(offset), reach / 2, reach);
  for (let i = 0; i < position.count; i++) {
    const { x, y, z } = at.fromBufferAttribute(position, i);
    const hips = Math.abs(x) < 0.19 ? near(y - 0.92, 0.24) : 0;
    const shoulders = near(y - 1.4, 0.16) * near(Math.abs(x) - 0.16, 0.12);
    body.set(hips ? x / 2.3 : x / 5, hips ? 0 : Math.max(y - 1.37, 0), z).normalize();
    own.fromBufferAttribute(normal, i).lerp(body, 0.9 * Math.max(hips, shoulders));
    normal.setXYZ(i, own.x, own.y, own.z);
  }
}

/** `aLimb` is the side, from -1 to 1, and whether it is an arm. */
export function figureShape(): BufferGeometry {
  const [positions, limbs, triangles]: number[][] = [[], [], []];
  const add = (sections: number[][], side: number, isArm: number): void => {
    for (const [row, [x, y, z, width, depth]] of sections.entries()) {
      const first = positions.length / 3;
      for (let k = 0; k < SIDES; k++) {
        const angle = (2 * Math.PI * k) / SIDES;
        positions.push(side * x + width * Math.cos(angle), y, z + depth * Math.sin(angle));
        limbs.push(side, isArm);
        const [a, b] = [first + k, first + ((k + 1) % SIDES)];
        if (row) triangles.push(a, a - SIDES, b, b, a - SIDES, b - SIDES);
      }
    }
  };
  add(PARTS.trunk, 0, 0);
  for (const side of [-1, 1]) {
    add(PARTS.leg, side, 0);
    add(PARTS.arm, side, 1);
  }
  const shape = new BufferGeometry().setIndex(triangles);
  shape.setAttribute("position", new Float32BufferAttribute(positions, 3));
  shape.setAttribute("aLimb", new Float32BufferAttribute(limbs, 2));
  shape.computeVertexNormals();
  hideSeams(shape);
  return shape;
}

/** How far two steps take the figure at a stride of 1, in metres. */
export const CYCLE_METRES = 1.37;

/** `aStance` is x, z, heading and size, and `aGait` is phase, stride and opacity. */
export const FIGURE_VERTEX = /* glsl */ `
in vec2 aLimb;
in vec4 aStance;
in vec3 aGait;
out vec3 vNormal, vToCamera;
out float vHeight, vOpacity;
vec3 p, n;

mat2 turn(float angle) { return mat2(cos(angle), sin(angle), -sin(angle), cos(angle)); }

// Swings forwards all that hangs below a joint.
void bend(float joint, float softness, float angle) {
  mat2 swing = turn(angle * (1.0 - smoothstep(joint - softness, joint + softness, position.y)));
  p.zy = swing * (p.zy - vec2(0.0, joint)) + vec2(0.0, joint);
  n.zy = swing * n.zy;
}

// At the hip and at the knee.
vec2 legAngles(float side) {
  float phase = aGait.x + 1.5708 * side, lift = max(cos(phase + 0.55), 0.0);
  return aGait.y * vec2(0.1 + 0.38 * sin(phase) + 0.12 * lift, 0.12 + 0.95 * lift * lift);
}

float legHeight(vec2 angles) { return 0.42 * cos(angles.x) + 0.5 * cos(angles.x - angles.y); }

void main() {
  p = position;
  n = normal;
  float swing = aGait.y * cos(aGait.x);
  if (aLimb.y > 0.0) {
    bend(1.13, 0.05, 0.2 + 0.25 * (aGait.y - swing * aLimb.x));
    bend(1.41, 0.04, -0.06 - 0.33 * swing * aLimb.x);
  } else if (aLimb.x != 0.0) {
    vec2 angles = legAngles(aLimb.x);
    bend(0.09, 0.04, 0.45 * (angles.y - angles.x) * step(angles.y, 0.5));
    bend(0.5, 0.06, -angles.y);
    bend(0.92, 0.08, angles.x);
  }
  float upper = smoothstep(0.9, 1.4, position.y) - smoothstep(1.46, 1.56, position.y);
  mat2 facing = turn(-aStance.z - 0.1 * swing * max(upper, aLimb.y));
  p.z += 0.05 * aGait.y * max(p.y - 0.92, 0.0);
  p.y += max(legHeight(legAngles(-1.0)), legHeight(legAngles(1.0))) - 0.92;
  p *= aStance.w;
  p.xz = facing * p.xz + aStance.xy;
  n.xz = facing * n.xz;
  vNormal = n;
  vToCamera = cameraPosition - p;
  vHeight = position.y / 1.75;
  vOpacity = aGait.z;
  gl_Position = projectionMatrix * viewMatrix * vec4(p, 1.0);
}`;

/** Pale and matt, as in an architect's model, so that it shows against any scene. */
export const FIGURE_FRAGMENT = /* glsl */ `
in vec3 vNormal, vToCamera;
in float vHeight, vOpacity;
void main() {
  vec3 n = normalize(vNormal), view = normalize(vToCamera);
  vec3 key = normalize(0.55 * view + vec3(0.0, 0.75, 0.0) + 0.7 * cross(view, vec3(0.0, 1.0, 0.0)));
  float light = smoothstep(-0.45, 1.0, dot(n, key)) * mix(0.62, 1.0, smoothstep(0.0, 0.8, vHeight));
  vec3 color = mix(vec3(0.17, 0.2, 0.29), vec3(0.98, 0.95, 0.9), light);
  color += vec3(0.16, 0.22, 0.3) * pow(1.0 - clamp(dot(n, view), 0.0, 1.0), 3.0) * (1.0 - light);
  gl_FragColor = vec4(color, vOpacity);
}`;
