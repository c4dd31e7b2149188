// The sky, the light and the tone curve, in GLSL. All of it depends only on places in the world and
// on the eye, never on which way a camera faces, so that projectors agree where their pictures meet.

/** For vertex and fragment shaders. Lighting holds the uniforms. */
export const LOOK_UNIFORMS = /* glsl */ `
uniform vec3 uSky, uHorizon, uGround, uDusk, uTwilight, uSunlight, uSunDirection;
uniform float uAmbient, uStudio, uExposure, uHaze, uBrightness;
uniform bool uLinearOutput, uOnRealObject;
`;

/** For either shader, in place of LOOK_UNIFORMS. */
export const LIGHT = /* glsl */ `
${LOOK_UNIFORMS}
const float PI = 3.14159265;

vec3 skyGradient(float height, float blur) {
  float away = 1.0 - exp(-abs(height) * mix(4.2, 1.4, blur));
  return mix(uHorizon, height > 0.0 ? uSky : uGround, away);
}

// The sky as it is seen. blur runs from 0 for a mirror to 1 for chalk.
vec3 skyColor(vec3 direction, float blur) {
  float towardsSun = 0.5 + 0.5 * dot(direction, uSunDirection);
  float halo = towardsSun * towardsSun;
  halo *= halo * halo;
  float band = exp(-abs(direction.y) * mix(13.0, 3.0, blur)) * (1.0 - 0.7 * blur);
  float wideBand = exp(-abs(direction.y) * mix(10.0, 2.2, blur)) * (1.0 - 0.6 * blur);
  vec3 air = skyGradient(direction.y, blur) + uSunlight * uHorizon * 0.15 * halo * halo +
             uTwilight * wideBand * (0.3 + 0.7 * towardsSun * towardsSun);
  // The glow takes the place of the blue. Added to it, it would only make grey.
  vec3 glow = uDusk * band * (0.12 + 0.88 * halo);
  return air * (1.0 - max(glow.r, max(glow.g, glow.b))) + glow;
}

// A soft strip of light. The wider its blur, the dimmer, so that it gives the same light.
float lamp(vec3 direction, vec3 centre, vec3 along, vec2 halfSize, float blur) {
  vec2 offset = abs(vec2(dot(direction, along), dot(direction, cross(centre, along))));
  vec2 edge = vec2(0.03, 0.02) + halfSize * 0.35 + blur;
  vec2 inside = (1.0 - smoothstep(halfSize - edge, halfSize + edge, offset)) * min(2.0 * halfSize / edge, 1.0);
  return inside.x * inside.y * smoothstep(0.0, 0.35, dot(direction, centre));
}

// Their edges make every ripple show.
vec3 studioLamps(vec3 direction, float roughness) {
  if (uStudio == 0.0) return vec3(0.0);
  float blur = 1.3 * roughness * roughness;
  vec3 lamps =
      vec3(2.6, 2.35, 2.0) * lamp(direction, vec3(-0.64, 0.48, 0.6), vec3(0.35, 0.877, -0.328), vec2(0.5, 0.24), blur) +
      vec3(0.9, 1.7, 2.7) * lamp(direction, vec3(0.92, 0.28, -0.274), vec3(-0.268, 0.96, 0.08), vec2(0.55, 0.11), blur) +
      vec3(0.8, 0.9, 1.1) * lamp(direction, vec3(0.0, 0.96, -0.28), vec3(1.0, 0.0, 0.0), vec2(0.7, 0.17), blur) +
      vec3(0.5, 0.36, 0.3) * lamp(direction, vec3(0.6, 0.0, 0.8), vec3(0.0, 1.0, 0.0), vec2(0.5, 0.2), blur);
  return lamps * uStudio;
}

// What a surface mirrors.
vec3 surroundings(vec3 direction, float roughness) {
  return skyColor(direction, roughness) * uAmbient + studioLamps(direction, roughness);
}

vec3 ambientLight(vec3 normal) {
  vec3 sky = mix(mix(uGround, uSky, 0.5 + 0.5 * normal.y), uHorizon, 0.5 - 0.2 * abs(normal.y));
  float key = 0.5 + 0.5 * dot(normal, vec3(-0.5, 0.7, 0.5));
  float sunward = 0.5 + 0.5 * dot(normal, uSunDirection);
  sky += (0.2 * uDusk + 0.25 * uTwilight) * sunward * sunward;
  return sky * uAmbient + vec3(0.2, 0.2, 0.22) * key * key * uStudio;
}

// The share of a place's light that gets through the haze.
float clearness(vec3 place) {
  float depth = uHaze > 0.0 ? distance(place, cameraPosition) / uHaze : 0.0;
  return exp(-depth * sqrt(depth));
}

vec3 throughHaze(vec3 color, vec3 place) {
  if (uHaze <= 0.0) return color;
  return mix(skyColor(normalize(place - cameraPosition), 0.0), color, clearness(place));
}

// From light to what the screen is sent. Colours stay true until they near white, and then fade to it.
vec3 encoded(vec3 light) {
  vec3 color = max(light * uExposure, 0.0);
  float peak = max(color.r, max(color.g, color.b));
  if (peak > 0.6) {
    float squeezed = 1.0 - 0.16 / (peak - 0.2);
    color = mix(vec3(squeezed), color * squeezed / peak, 1.0 / (1.0 + 0.2 * (peak - squeezed)));
  }
  color *= uBrightness * uBrightness;
  return mix(12.92 * color, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, color));
}
`;

/** For fragment shaders. */
export const SHADING = /* glsl */ `
${LIGHT}
vec4 display(vec3 light, float alpha) {
  if (uLinearOutput) return vec4(light, alpha);
  float dither = fract(dot(gl_FragCoord.xy, vec2(0.75487767, 0.56984029))) - 0.5;
  return vec4(encoded(light) + dither / 255.0, alpha);
}
`;

/** Follows SHADING or LIGHT. */
export const SURFACE_SHADING = /* glsl */ `
struct Material {
  vec3 albedo;
  float roughness;
  float metalness;
  vec3 emission;
  vec3 normal;       // in the world, facing the viewer
  float occlusion;   // 1 where the whole sky is seen
  float translucency;
  float alpha;
};

#ifdef SHADOWS
uniform highp sampler2DShadow uShadowMap;
uniform mat4 uShadowMatrix;
// A texel in the map, and how far off a surface to look: in metres, and in shares of its distance.
uniform vec3 uShadowTexel;

vec3 shadowPlace(vec3 place, vec3 normal) {
  float off = max(uShadowTexel.y, uShadowTexel.z * distance(place, cameraPosition));
  return (uShadowMatrix * vec4(place + (1.5 * normal + uSunDirection) * off, 1.0)).xyz;
}

float sunlitAt(vec3 at) {
#ifdef ONE_SHADOW_TAP
  float lit = textureLod(uShadowMap, at, 0.0);
#else
  vec2 a = vec2(1.1, 0.4) * uShadowTexel.x, b = vec2(-a.y, a.x);
  float lit = 0.25 * (textureLod(uShadowMap, vec3(at.xy + a, at.z), 0.0) + textureLod(uShadowMap, vec3(at.xy - a, at.z), 0.0) +
                      textureLod(uShadowMap, vec3(at.xy + b, at.z), 0.0) + textureLod(uShadowMap, vec3(at.xy - b, at.z), 0.0));
#endif
  vec3 fromMiddle = abs(at - 0.5);
  return mix(lit, 1.0, smoothstep(0.45, 0.5, max(fromMiddle.x, max(fromMiddle.y, fromMiddle.z))));
}
#else
vec3 shadowPlace(vec3 place, vec3 normal) { return place; }
float sunlitAt(vec3 at) { return 1.0; }
#endif
float sunlit(vec3 place, vec3 normal) { return sunlitAt(shadowPlace(place, normal)); }

// view points at the eye. mirrored is the light that comes from the mirror direction.
vec3 shade(Material m, vec3 view, vec3 mirrored, float sun) {
  float facing = clamp(dot(m.normal, view), 0.001, 1.0);
  float towardsSun = dot(m.normal, uSunDirection), lit = max(towardsSun, 0.0);
  vec3 tint = mix(vec3(0.04), m.albedo, m.metalness);
  float gloss = 1.0 - m.roughness;
  float grazing = (1.0 - facing) * (1.0 - facing);
  vec3 fresnel = tint + (max(vec3(gloss * gloss), tint) - tint) * grazing * grazing * (1.0 - facing);

  // A GGX highlight, never narrower than the sun's own disc.
  vec3 halfway = normalize(view + uSunDirection);
  float width = max(m.roughness * m.roughness, 0.012), aligned = max(dot(m.normal, halfway), 0.0);
  float lobe = width / (aligned * aligned * (width * width - 1.0) + 1.0);
  float highlight = lobe * lobe * 0.5 / mix(2.0 * lit * facing, lit + facing, width);

  vec3 sunlight = uSunlight * sun / PI;
  vec3 diffuse = ambientLight(m.normal) * m.occlusion + sunlight * mix(lit, 0.35 + 0.45 * abs(towardsSun), m.translucency);
  return m.albedo * (1.0 - m.metalness) * (1.0 - fresnel) * diffuse + fresnel * mirrored * m.occlusion +
         mix(tint, fresnel, m.metalness) * min(highlight, 400.0) * lit * sunlight + m.emission;
}
`;
