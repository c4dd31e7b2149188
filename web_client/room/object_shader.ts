// Each projector's share of the light on a real object. All pages work out every projector's weight
// from the same depth maps, so their shares sum to one.

export const OBJECT_VERTEX = /* glsl */ `
out vec3 vPlace, vNormal;
void main() {
  vPlace = (modelMatrix * vec4(position, 1.0)).xyz;
  vNormal = mat3(modelMatrix) * normal;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}`;

const WEIGHTS = /* glsl */ `
uniform highp sampler2D uDepths;
uniform sampler2D uShadowEdges;
uniform mat4 uToPicture[COUNT];
uniform vec4 uLenses[COUNT]; // its place, and a depth texel's width at one metre
uniform float uLights[COUNT]; // whether it lights this object
in vec3 vPlace, vNormal;

const float EDGE = 0.15; // of the picture

vec2 inMaps(int lens, vec4 at) {
  return (vec2(lens % COLUMNS, lens / COLUMNS) + clamp(at.xy / at.w, 0.001, 0.999)) / float(COLUMNS);
}

float weightOf(int lens, vec3 normal, vec3 facet) {
  vec4 at = uToPicture[lens] * vec4(vPlace, 1.0);
  vec2 margins = min(at.xy, at.w - at.xy) / at.w;
  vec3 towards = normalize(uLenses[lens].xyz - vPlace);
  if (uLights[lens] == 0.0 || at.w <= 0.0 || min(margins.x, margins.y) <= 0.0 || dot(facet, towards) <= 0.0)
    return 0.0;
  vec4 lifted = uToPicture[lens] * vec4(vPlace + 2.0 * uLenses[lens].w * at.w * facet, 1.0);
  if (lifted.z / lifted.w > textureLod(uDepths, inMaps(lens, lifted), 0.0).r) return 0.0;
  float facing = max(dot(normal, towards), 0.01);
#ifdef REACH
  return facing * facing;
#else
  // It fades before it reaches its own shadow, where a hard seam would show the least misalignment.
  float clear = smoothstep(0.1, 1.0, textureLod(uShadowEdges, inMaps(lens, at), 0.0).r);
  vec2 edges = smoothstep(0.0, EDGE, margins);
  return (0.03 + clear) * facing * facing * edges.x * edges.y;
#endif
}`;

/** The root of the share of lens `uOwn`, and the cover. With REACH, a factor that dims what none lights. */
export const SHARE_FRAGMENT = /* glsl */ `
${WEIGHTS}
uniform int uOwn;

void main() {
  vec3 normal = normalize(gl_FrontFacing ? vNormal : -vNormal);
  vec3 facet = normalize(cross(dFdx(vPlace), dFdy(vPlace)));
  float own = 1e-9, all = 1e-9;
  for (int lens = 0; lens < COUNT; lens++) {
    float weight = weightOf(lens, normal, facet);
    own += lens == uOwn ? weight : 0.0;
    all += weight;
  }
#ifdef REACH
  gl_FragColor = vec4(vec3(mix(0.15, 1.0, smoothstep(0.0, 0.02, all))), 1.0);
#else
  gl_FragColor = vec4(sqrt(own / all), 1.0, 0.0, 1.0);
#endif
}`;

/** For a plane of 2 by 2 that fills the target. */
export const FILLING_VERTEX = /* glsl */ `
out vec2 vUv;
void main() {
  vUv = uv;
  gl_Position = vec4(position.xy, 0.0, 1.0);
}`;

/** From the shares, the factor for each pixel. */
export const DIMMING_FRAGMENT = /* glsl */ `
uniform sampler2D uShares;
uniform float uGamma;
void main() {
  vec2 shares = texelFetch(uShares, ivec2(gl_FragCoord.xy), 0).rg;
  gl_FragColor = vec4(vec3(pow(shares.r / max(shares.g, 1e-3), 2.0 / uGamma)), 1.0);
}`;

/** One colour, or lines that are fixed in the room and so coincide when projectors are lined up. */
export const PATTERN_FRAGMENT = /* glsl */ `
uniform vec3 uColor;
uniform float uGridStep;
in vec3 vPlace, vNormal;

void main() {
  float lit = 1.0;
  if (uGridStep > 0.0) {
    // Off the round numbers, where faces tend to lie.
    vec3 cells = vPlace / uGridStep + 0.37;
    vec3 lines = clamp(1.25 - abs(cells - round(cells)) / max(fwidth(cells), 1e-6), 0.0, 1.0);
    lit = max(max(lines.x, lines.y), max(lines.z, 0.2));
  }
  gl_FragColor = vec4(uColor * lit, 1.0);
}`;
