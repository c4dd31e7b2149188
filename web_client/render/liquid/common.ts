// GLSL that the ways of drawing a liquid share.
import { SHADING, SURFACE_SHADING } from "../shading.ts";
import { FIELD } from "./field.ts";

export interface Shaders {
  vertexShader: string;
  fragmentShader: string;
}

/** For vertex and fragment shaders. */
export const LIQUID = /* glsl */ `
${FIELD}
uniform vec3 uShallow, uDeep;
uniform float uFoam, uGlow, uReflection, uPace, uClock;
uniform mat4 modelMatrix;

// A copy that is upside down is the mirror image below the tank, and fades away from it.
float presence(vec3 place) {
  return modelMatrix[1][1] > 0.0 ? 1.0 : uReflection * exp(-4.0 * (place.y - uLow.y) / uSize.y);
}

// The matrix only turns, mirrors and moves.
vec3 eyeInTank() {
  return (cameraPosition - modelMatrix[3].xyz) * mat3(modelMatrix);
}

// What lies on the room's walls is lit as if seen from straight in front, wherever the eye is.
vec3 towardsEye(vec3 place) {
  return RING == 1 ? vec3(0.0, 0.0, 1.0) : normalize(eyeInTank() - place);
}
`;

/** three.js declares the matrix for vertex shaders itself. */
export const LIQUID_VERTEX = LIQUID.replace("uniform mat4 modelMatrix;", "");

export const LIQUID_FRAGMENT = /* glsl */ `
${SHADING}
${SURFACE_SHADING}
${LIQUID}

// Light that the surface mirrors, added to what comes from within. All is in the tank's space.
vec3 withGloss(vec3 within, vec3 place, vec3 normal) {
  vec3 view = mat3(modelMatrix) * towardsEye(place), n = mat3(modelMatrix) * normal;
  Material m = Material(vec3(0.0), 0.14, 0.0, within, n, 1.0, 0.0, 1.0);
  return shade(m, view, 2.0 * surroundings(reflect(-view, n), m.roughness), 1.0);
}

// Bright threads such as a rippled surface throws. uClock runs from 0 to 2π.
float caustics(vec2 at) {
  at += 0.55 * sin(1.3 * at.yx + vec2(7.0, 9.0) * uClock);
  at += 0.3 * sin(2.7 * at.yx - vec2(11.0, 8.0) * uClock + 1.7);
  float threads = sin(at.x * 1.9 + 5.0 * uClock) + sin(at.y * 2.1 - at.x) + sin(at.y * 1.2 + at.x * 1.1 - 6.0 * uClock);
  return 1.0 / (1.0 + 14.0 * threads * threads);
}
`;

/** For a shape that spans -1 to 1, stretched over the tank. */
export const TANK_VERTEX = /* glsl */ `
${FIELD}
out vec3 vPlace;
void main() {
  vPlace = uLow + uSize * (0.5 + 0.5 * position);
  gl_Position = projectionMatrix * modelViewMatrix * vec4(vPlace, 1.0);
}`;
