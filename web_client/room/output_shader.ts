// The last pass of a projector: pattern, overlay, warp, blend, black level, masks and gain.
// `vUv` is the place in the picture and `place` the one on the output, both from the top left.
import { CURVE_SHADER } from "./curve.ts";
import { PATTERNS } from "./messages.ts";

export const OUTPUT_VERTEX = /* glsl */ `
uniform mat3 uPin;
uniform vec2 uCover;
out vec2 vUv;
out vec3 vPinned;
out float vIntensity;

void main() {
  vUv = (uv - 0.5) / uCover + 0.5;
  vIntensity = position.z;
  vPinned = uPin * vec3(position.xy, 1.0);
  // Leaving the division to the rasteriser is what keeps straight lines straight.
  gl_Position = vec4(2.0 * vPinned.x - vPinned.z, vPinned.z - 2.0 * vPinned.y, 0.0, vPinned.z);
}`;

const TEST_PATTERNS = /* glsl */ `
${PATTERNS.map((name, index) => `#define ${name.toUpperCase()} ${index}`).join("\n")}
uniform mat3 uMetres;
uniform vec2 uGridStep;
uniform bool uChosen;

float line(float distance, float perPixel, float pixels) {
  return clamp(0.5 * pixels + 0.5 - abs(distance) / perPixel, 0.0, 1.0);
}

// The lines are fixed in the room, so those of neighbours coincide when they are lined up.
vec3 lines(vec2 uv) {
  vec2 metres = (uMetres * vec3(uv, 1.0)).xy, cells = metres / uGridStep;
  vec2 perPixel = fwidth(cells);
#ifdef CURVED
  // Meridians and levels. The bearing jumps at the back, but not when it counts from there.
  vec3 point = curvePoint(uv);
  cells = vec2(atan(point.x, -point.z), atan(point.y, length(point.xz))) / uGridStep;
#ifdef CYLINDRICAL
  cells.y = point.y / uGridStep.y;
#endif
  perPixel = vec2(min(fwidth(cells.x), fwidth(atan(-point.x, point.z)) / uGridStep.x), fwidth(cells.y));
#endif
  vec2 fine = cells - round(cells), coarse = cells - 4.0 * round(cells / 4.0);
  vec2 edge = min(uv, 1.0 - uv) / fwidth(uv);
#ifdef FISHEYE
  edge = min(edge, (uCurveRim - length(unrolled(uv))) / length(fwidth(unrolled(uv))));
  // Meridians crowd together at the pole.
  fine.x += step(0.2, perPixel.x) * 1e3;
#endif
  float radius = length(metres - (uMetres * vec3(0.5, 0.5, 1.0)).xy);
  float ring = radius - 0.4 * min(abs(uMetres[0].x), abs(uMetres[1].y));
  float lit = max(0.6 * max(line(fine.x, perPixel.x, 1.0), line(fine.y, perPixel.y, 1.0)),
                  max(line(coarse.x, perPixel.x, 2.0), line(coarse.y, perPixel.y, 2.0)));
  lit = max(lit, line(ring, max(fwidth(radius), 1e-6), 1.5));
  vec3 color = uChosen ? vec3(1.0, 0.77, 0.54) : vec3(0.3, 0.72, 1.0);
  return mix(color * lit, vec3(1.0), line(min(edge.x, edge.y), 1.0, 6.0));
}

vec3 testPattern(vec2 uv) {
#if PATTERN == IDENTIFY
  return uChosen ? min(vec3(0.85, 0.45, 0.16) + 0.3 * lines(uv), 1.0) : 0.5 * lines(uv);
#elif PATTERN == GRID
  return lines(uv);
#elif PATTERN == RAMPS
  int band = int(4.0 * uv.y);
  return min(floor(16.0 * uv.x) / 15.0, 1.0) * (band == 0 ? vec3(1.0) : vec3(band == 1, band == 2, band >= 3));
#elif PATTERN == GREY
  return vec3(186.0 / 255.0);
#else
  return vec3(PATTERN == WHITE) + vec3(PATTERN == RED, PATTERN == GREEN, PATTERN == BLUE);
#endif
}`;

export const OUTPUT_FRAGMENT = /* glsl */ `
${CURVE_SHADER}
${TEST_PATTERNS}
uniform sampler2D uPicture, uPlan, uShares, uOverlay, uPolygons, uBlendMask, uBlackMask, uSharedBlack;
uniform vec4 uOverlayArea, uBlend;
uniform vec3 uGain;
uniform vec2 uMarker;
uniform float uGamma, uTone, uPower, uBlack, uLevel;
in vec2 vUv;
in vec3 vPinned;
in float vIntensity;

void main() {
  vec2 place = vPinned.xy / vPinned.z;
#if PATTERN == NONE
  vec3 color = texture(uPicture, vec2(vUv.x, 1.0 - vUv.y)).rgb;
#else
  vec3 color = testPattern(vUv);
#endif
#ifdef OVERLAY
  vec2 within = (vUv - uOverlayArea.xy) / uOverlayArea.zw;
  vec4 overlay = texture(uOverlay, within) * float(within == clamp(within, 0.0, 1.0));
  color = color * (1.0 - overlay.a) + overlay.rgb;
#endif
#ifdef TONE
  color = pow(max(color, 0.0), vec3(uTone));
#endif

  // Left, right, top and bottom: 0 at the picture's edge, and 1 at the overlap's inner end.
  vec4 fromEdges = vec4(vUv.x, 1.0 - vUv.x, vUv.y, 1.0 - vUv.y);
  vec4 t = mix(clamp(fromEdges / max(uBlend, 1e-6), 0.0, 1.0), vec4(1.0), equal(uBlend, vec4(0.0)));
  vec4 rise = 0.5 * pow(2.0 * min(t, 1.0 - t), vec4(uPower));
  vec4 shares = mix(rise, 1.0 - rise, step(0.5, t));
  // Overlaps already have the black of two projectors, so only the rest is lifted.
  vec3 lift = vec3(uBlack * float(t == vec4(1.0)));
#ifdef SHARED_BLACK
  lift *= 1.0 - texture(uSharedBlack, vUv).a;
#endif
#if PATTERN != IDENTIFY && PATTERN != GRID
  color *= vIntensity * pow(shares.x * shares.y * shares.z * shares.w, 1.0 / uGamma);
#ifdef BLEND_MASK
  color *= texture(uBlendMask, place).BLEND_MASK;
#elif defined(SHARES)
  float share = texture(uShares, vUv).r;
  color *= pow(share, 1.0 / uGamma);
  lift *= step(0.9999, share);
#endif
#endif
#ifdef BLACK_MASK
  lift = max(lift, pow(texture(uBlackMask, place).BLACK_MASK, vec3(uGamma)));
#endif
  vec3 light = pow(max(color, 0.0), vec3(uGamma)) * uGain * (1.0 - lift) + lift;

  vec2 inside = clamp(min(vUv, 1.0 - vUv) / max(fwidth(vUv), 1e-9) + 0.5, 0.0, 1.0);
  light *= inside.x * inside.y;
#ifdef FISHEYE
  float fromPole = length(unrolled(vUv));
  light *= clamp((uCurveRim - fromPole) / max(fwidth(fromPole), 1e-9) + 0.5, 0.0, 1.0);
#endif
#ifdef PLAN
  light *= texture(uPlan, vUv).a;
#endif
#ifdef POLYGONS
  light *= 1.0 - texture(uPolygons, place).a;
#endif
  color = pow(light, vec3(1.0 / uGamma));
#ifdef MARKER
  vec2 pixels = (place - uMarker) / fwidth(place);
  float reach = 0.03 / fwidth(place.y), away = length(pixels);
  float arms = line(min(abs(pixels.x), abs(pixels.y)), 1.0, 2.0) * step(away, 2.0 * reach);
  color = mix(color, vec3(1.0, 0.2, 0.6), max(arms, line(away - reach, 1.0, 3.0)));
#endif
  gl_FragColor = vec4(color * uLevel, 1.0);
}`;
