/*{
  "ISFVSN": "2",
  "DESCRIPTION": "Slow bands of light, and a glow that lingers where people touch",
  "INPUTS": [
    { "NAME": "speed", "TYPE": "float", "DEFAULT": 0.4, "MIN": 0, "MAX": 3 },
    { "NAME": "bands", "TYPE": "float", "DEFAULT": 2.2, "MIN": 0.2, "MAX": 10 },
    { "NAME": "linger", "TYPE": "float", "DEFAULT": 2, "MIN": 0.1, "MAX": 20 },
    { "NAME": "deep", "TYPE": "color", "DEFAULT": [0.02, 0.03, 0.16, 1] },
    { "NAME": "bright", "TYPE": "color", "DEFAULT": [0.1, 0.8, 0.75, 1] },
    { "NAME": "wipe", "TYPE": "event" }
  ],
  "PASSES": [{ "TARGET": "trail", "PERSISTENT": true, "FLOAT": true }, {}]
}*/

// The comment above is the shader's header. Each of its INPUTS is a variable here, a parameter in
// show.json, and a control on the operator's page. Add one, and save.
//
// main() runs for every texel, once for each of the PASSES. The first pass draws into `trail`, which
// lasts from frame to frame. The second draws the picture.

// From 0 to 1. It goes by the place in the room, in metres, so it carries on round every corner.
float pattern(vec3 p) {
  float t = TIME * speed;
  p += 0.7 * sin(0.9 * p.zxy + vec3(t, 0.8 * t + 2.0, -0.6 * t));
  p += 0.3 * sin(1.9 * p.yzx - vec3(0.7 * t, t + 1.0, 0.5 * t));
  return 0.5 + 0.5 * sin(bands * (p.y + 0.4 * p.x + 0.3 * p.z) - t);
}

void main() {
  float touched = IMG_THIS_PIXEL(trail).r;

  if (PASSINDEX == 0) {
    // fc_touched() is 1 under a finger, and 0 away from all of them.
    float faded = wipe ? 0.0 : touched * exp(-TIMEDELTA / linger);
    gl_FragColor = vec4(max(faded, fc_touched()));
    return;
  }

  float light = pattern(fc_place() + 0.5 * touched);
  vec3 color = mix(deep.rgb, bright.rgb, 0.75 * light * light * light);
  color += 0.3 * pow(light, 40.0); // a thin crest on each band
  color += touched * vec3(1.0, 0.55, 0.3);
  gl_FragColor = vec4(color, 1.0);
}
