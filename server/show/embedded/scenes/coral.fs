/*{
  "ISFVSN": "2",
  "DESCRIPTION": "Brain coral that grows by reaction and diffusion, after Gray and Scott",
  "INPUTS": [
    { "NAME": "growth", "TYPE": "float", "DEFAULT": 1, "MIN": 0, "MAX": 1,
      "DESCRIPTION": "How fast it grows" },
    { "NAME": "cover", "TYPE": "float", "DEFAULT": 0.8, "MIN": 0, "MAX": 1,
      "DESCRIPTION": "How much of the room it can live on" },
    { "NAME": "colonies", "TYPE": "float", "DEFAULT": 2, "MIN": 0.2, "MAX": 20,
      "DESCRIPTION": "The size of a colony, in metres" },
    { "NAME": "drift", "TYPE": "float", "DEFAULT": 1, "MIN": 0, "MAX": 10,
      "DESCRIPTION": "How fast the colonies wander" },
    { "NAME": "sunlight", "TYPE": "float", "DEFAULT": 0.6, "MIN": 0, "MAX": 2,
      "DESCRIPTION": "The light that the waves throw on it" },
    { "NAME": "warm", "TYPE": "color", "DEFAULT": [1, 0.38, 0.33, 1] },
    { "NAME": "pale", "TYPE": "color", "DEFAULT": [1, 0.72, 0.36, 1] },
    { "NAME": "cool", "TYPE": "color", "DEFAULT": [0.74, 0.26, 0.6, 1] },
    { "NAME": "water", "TYPE": "color", "DEFAULT": [0.01, 0.19, 0.3, 1] },
    { "NAME": "glow", "TYPE": "color", "DEFAULT": [0.3, 1, 0.85, 1],
      "DESCRIPTION": "Of coral that has been touched" },
    { "NAME": "bloom", "TYPE": "color", "DEFAULT": [0.72, 1, 0.3, 1],
      "DESCRIPTION": "Of coral that grows round people" },
    { "NAME": "cells", "TYPE": "float", "DEFAULT": 720, "MIN": 32, "MAX": 4096,
      "DESCRIPTION": "Along the picture's longer side. More make finer folds" },
    { "NAME": "regrow", "TYPE": "event", "DESCRIPTION": "Clears it, to grow again from buds" }
  ],
  "PASSES": [
    { "TARGET": "tide", "FLOAT": true, "PERSISTENT": true, "WIDTH": 1, "HEIGHT": 1 },
    { "TARGET": "sea", "FLOAT": true,
      "WIDTH": "$WIDTH * $cells / max($WIDTH, $HEIGHT) / 2",
      "HEIGHT": "$HEIGHT * $cells / max($WIDTH, $HEIGHT) / 2" },
    { "TARGET": "reef", "FLOAT": true, "PERSISTENT": true,
      "WIDTH": "$WIDTH * $cells / max($WIDTH, $HEIGHT)",
      "HEIGHT": "$HEIGHT * $cells / max($WIDTH, $HEIGHT)" },
    { "TARGET": "reef" },
    { "TARGET": "reef" },
    { "TARGET": "relief", "FLOAT": true,
      "WIDTH": "$WIDTH * $cells / max($WIDTH, $HEIGHT)",
      "HEIGHT": "$HEIGHT * $cells / max($WIDTH, $HEIGHT)" },
    {}
  ]
}*/

// tide:   the phases of the colonies' wandering and of the waves, which never jump
// sea:    how well coral lives here, its hue, the sunlight, and how near the surface is
// reef:   food, coral, glow (below 0 from people), and the rate at which coral dies
// relief: the coral's slope, its height, and its glow

const float TURN = 6.2831853;
const float FEED = 0.05, SPREAD = 0.42;
const float BARE = 1.0; // the rate of dying where the picture lies on nothing
const float FOLD = 9.0; // cells from ridge to ridge, as those two make it

float hash(vec3 p) {
  p = fract(p * vec3(0.1137, 0.1379, 0.0973) + fc_seed);
  p += dot(p, p.yzx + 21.7);
  return fract((p.x + p.y) * p.z);
}

// Smooth, and from -1 to 1. All phases enter by whole multiples, so that they can start over.
float swell(vec3 p, float phase) {
  p += 0.9 * sin(0.8 * p.yzx + vec3(1.0, 2.0, -1.0) * phase + vec3(1.0, 4.0, 2.0));
  p += 0.45 * sin(1.7 * p.zxy + vec3(-2.0, 1.0, 3.0) * phase);
  return dot(sin(p), cos(p.yzx)) / 1.5;
}

vec4 surroundings() {
  vec2 phase = texelFetch(tide, ivec2(0), 0).xy + TURN * fc_seed;
  vec3 place = fc_place(), p = 2.2 * place / colonies + 3.0;
  float health = clamp(0.5 + 1.5 * (swell(p, phase.x) + 1.7 * (cover - 0.5)), 0.0, 1.0);
  float hue = swell(0.8 * p.zxy + 7.0, -phase.x);
  // Waves focus light into lines. On a wall these stretch downwards.
  vec3 lit = p * vec3(2.6, 1.2, 2.6);
  float lines = max(1.0 - abs(swell(lit, 3.0 * phase.y)), 0.0);
  float more = 1.0 - abs(swell(1.3 * lit.zyx + 3.0, -2.0 * phase.y));
  float light = pow(lines, 4.0) * (0.35 + 0.65 * more * more);
  return vec4(health, hue, light, clamp(place.y / fc_roomSize.y, 0.0, 1.0));
}

vec4 fetch(ivec2 at) {
  ivec2 size = textureSize(reef, 0);
  if (fc_wraps) at.x += at.x < 0 ? size.x : at.x >= size.x ? -size.x : 0;
  return texelFetch(reef, clamp(at, ivec2(0), size - 1), 0);
}

// Nothing flows over the edge of a surface.
vec4 own;
vec4 cell(int x, int y) {
  vec4 other = fetch(ivec2(gl_FragCoord.xy) + ivec2(x, y));
  return other.w == BARE ? own : other;
}

// Waves of one length in all directions, which the reaction soon makes into folds.
vec2 grown(float health, bool wanted) {
  float sum = 0.0;
  for (int i = 0; wanted && i < 17; i++) {
    float angle = 0.5 * TURN * (float(i) + hash(vec3(i, 1, 2))) / 17.0;
    float along = dot(gl_FragCoord.xy, vec2(cos(angle), sin(angle)));
    sum += sin(TURN * (along / FOLD + hash(vec3(i, 5, 3))));
  }
  float alive = smoothstep(0.3, 0.55, health), ridge = smoothstep(-3.0, 3.0, sum) * alive;
  return vec2(1.0 - 0.4 * alive - 0.22 * ridge, 0.33 * ridge);
}

vec4 react() {
  own = texelFetch(reef, ivec2(gl_FragCoord.xy), 0);
  vec4 around = 0.2 * (cell(-1, 0) + cell(1, 0) + cell(0, -1) + cell(0, 1)) +
                0.05 * (cell(-1, -1) + cell(1, -1) + cell(-1, 1) + cell(1, 1)) - own;
  float eaten = own.x * own.y * own.y;
  own.x += growth * (SPREAD * around.x - eaten + FEED * (1.0 - own.x));
  own.y += growth * (0.5 * SPREAD * around.y + eaten - (FEED + own.w) * own.y);
  own.z += 0.12 * around.z;
  return own;
}

// Once a frame: what the sea and the people do to it.
vec4 tend() {
  react();
  float health = IMG_THIS_PIXEL(sea).x, touched = min(fc_touched(), 1.0), near = min(fc_presence(), 1.0);
  if (regrow) own.xy = vec2(1.0, 0.0);
  // Now and then a bud settles where there is food to spare.
  float luck = hash(vec3(floor(gl_FragCoord.xy / 4.0), (FRAMEINDEX / 12) % 4096));
  if (luck < 0.0015 * (health - 0.6) && own.x > 0.6 && own.y < 0.3) own.y += 0.05 * growth;
  // It is there from the start, and sprouts under fingers and feet where there is room for it.
  bool starts = FRAMEINDEX == 0, sprouts = (touched > 0.12 && own.x > 0.72) || (near > 0.1 && own.x > 0.9);
  vec2 folds = grown(starts ? health : 1.0, starts || sprouts);
  if (starts || sprouts) own.xy = folds;
  own.z *= exp(-TIMEDELTA / 2.5);
  if (0.8 * near > abs(own.z)) own.z = -0.8 * near;
  if (touched > 0.0) own.z = max(own.z, sqrt(touched));
  own.w = mix(0.0705, 0.0616, sqrt(max(health, min(6.0 * abs(own.z), 1.0))));
  own.w -= 0.0003 * clamp(-4.0 * own.z, 0.0, 1.0); // it thrives round people
  return fc_onSurface() ? own : vec4(1.0, 0.0, 0.0, BARE);
}

vec4 shape() {
  own = texelFetch(reef, ivec2(gl_FragCoord.xy), 0);
  vec2 slope = 0.5 * vec2(cell(1, 0).y - cell(-1, 0).y, cell(0, 1).y - cell(0, -1).y);
  return vec4(vec3(FOLD * slope / 2.0, own.y) / 0.36, own.z);
}

// A cubic spline from four filtered samples, where cells are so large that their corners would show.
vec4 smoothRelief() {
  vec2 size = IMG_SIZE(relief), at = isf_FragNormCoord * size - 0.5, f = fract(at), g = 1.0 - f;
  vec2 low = (4.0 - 6.0 * f * f + 3.0 * f * f * f + g * g * g) / 6.0;
  vec2 first = at - f + 0.5 - g * g * g / (6.0 * low);
  vec2 second = at - f + 1.5 + f * f * f / (6.0 * (1.0 - low));
  bool fine = RENDERSIZE.x > 3.0 * size.x;
  vec4 sum = vec4(0.0);
  int i = 0;
  do {
    vec2 side = vec2(i & 1, i >> 1), weight = mix(low, 1.0 - low, side);
    sum += (fine ? weight.x * weight.y : 1.0) *
           IMG_NORM_PIXEL(relief, fine ? mix(first, second, side) / size : isf_FragNormCoord);
  } while (fine && ++i < 4);
  return sum;
}

// Polyps stand in staggered rows, each a little out of line. Gives the way to the nearest, in its
// own radii, and a number of its own.
vec3 polyp() {
  vec2 at = isf_FragNormCoord * floor(0.85 * IMG_SIZE(relief));
  at.x += 0.5 * floor(at.y);
  float luck = hash(vec3(floor(at), 7.0));
  return vec3((fract(at) - 0.5 - 0.3 * (fract(luck * vec2(17.0, 41.0)) - 0.5)) / (0.24 + 0.11 * luck), luck);
}

vec3 paint() {
  vec4 here = smoothRelief(), open = IMG_THIS_PIXEL(sea);
  float height = here.z, crest = smoothstep(0.6, 1.1, height);
  float sun = sunlight * open.z * (0.65 + 0.5 * open.w);
  // What is finer than a cell shows only where there are texels enough for it.
  float detail = smoothstep(2.2, 4.5, RENDERSIZE.x / IMG_SIZE(relief).x);
  vec3 bud = polyp();
  float onBud = detail * (1.0 - smoothstep(0.3, 1.0, length(bud.xy)));

  // The light comes from above, so a ridge shades the water below it.
  vec3 deep = water.rgb * (0.7 + 0.6 * open.w + 1.5 * sun) + 0.2 * sun * glow.rgb;
  deep *= 1.0 - clamp(1.2 * height + 0.55 * here.y, -0.12, 0.8);
  deep += onBud * step(0.975, bud.z) * 0.7 * sun * glow.rgb; // specks that catch the sun

  vec3 normal = normalize(vec3(0.9 * onBud * bud.xy - 0.85 * here.xy, 0.4 + height));
  float lit = max(dot(normal, vec3(-0.3, 0.62, 0.725)), 0.0);
  vec3 hue = mix(warm.rgb, open.y > 0.0 ? pale.rgb : cool.rgb, smoothstep(0.05, 0.85, abs(open.y)));
  // It is pale along its crests, and where it is young.
  float paleness = 0.22 * crest + 0.25 * (1.0 - open.x) + 0.4 * onBud * crest;
  hue = mix(hue * hue, mix(hue, vec3(1.0, 0.93, 0.82), paleness), smoothstep(0.3, 0.95, height));
  vec3 coral = hue * (0.25 + 0.88 * lit) * (0.88 + 0.1 * open.w + 0.75 * sun);
  coral *= 0.45 + 0.55 * smoothstep(0.3, 0.8, height);
  coral += 0.55 * water.rgb * (1.0 - lit) + (0.08 + 0.3 * sun) * pow(lit, 24.0);

  float edge = 0.03 + 0.1 * (1.0 - detail), solid = smoothstep(0.38 - edge, 0.38 + edge, height);
  vec3 light = here.w < 0.0 ? bloom.rgb : glow.rgb;
  here.w = abs(here.w);
  vec3 shining = light * (0.2 + 0.75 * lit * smoothstep(0.2, 0.9, height)) + 0.25 * crest + 0.3 * onBud;
  coral = mix(coral, shining, smoothstep(0.02, 0.45, here.w));
  return mix(deep, coral, solid) + (0.2 * here.w + onBud * step(0.85, bud.z)) * here.w * light;
}

void main() {
  vec4 pace = vec4(0.008 * drift, 0.13, 0.0, 0.0);
  if (PASSINDEX == 0) gl_FragColor = mod(IMG_THIS_PIXEL(tide) + TIMEDELTA * pace, TURN);
  else if (PASSINDEX == 1) gl_FragColor = surroundings();
  else if (PASSINDEX == 2) gl_FragColor = tend();
  else if (PASSINDEX <= 4) gl_FragColor = react();
  else if (PASSINDEX == 5) gl_FragColor = shape();
  else gl_FragColor = vec4(paint(), 1.0);
}
