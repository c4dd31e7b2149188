/*{
  "DESCRIPTION": "Fireflies that wander, flee a finger, and come to flash in time with their neighbours.",
  "OVER": "particles",
  "INPUTS": [
    {"NAME": "sympathy", "TYPE": "float", "DEFAULT": 1.5, "MIN": 0, "MAX": 10},
    {"NAME": "flash", "TYPE": "color", "DEFAULT": [1, 0.9, 0.35, 1]}
  ]
}*/

// fc_state.x is how far through its blink a firefly is, and fc_state.y its blinks a second.
void main() {
  if (FRAMEINDEX == 0) fc_state.xy = vec2(fc_random(), 0.45 + 0.1 * fc_random());

  float lead = 0.0, seen = 1.0;
  fc_Neighbour other;
  while (fc_nextNeighbour(other)) {
    lead += sin(6.2832 * (other.state.x - fc_state.x));
    seen++;
  }
  fc_state.x = fract(fc_state.x + TIMEDELTA * (fc_state.y + 0.2 * sympathy * lead / seen));
  float light = pow(0.5 + 0.5 * cos(6.2832 * fc_state.x), 4.0);
  fc_color = mix(vec4(0.1, 0.7, 0.6, 0.3), flash, max(light, fc_touched()));

  vec3 air = fc_position + 0.1 * TIME + 50.0 * fc_state.y;
  vec3 push = 0.4 * vec3(fc_noise(air), fc_noise(air + 11.0), fc_noise(air + 23.0));
  push += 4.0 * (clamp(fc_position, fc_low, fc_high) - fc_position);
  for (int i = 0; i < fc_touchCount; i++) push += 12.0 * fc_touch(i).nearness * fc_touch(i).away;
  for (int i = 0; i < fc_personCount; i++) {
    fc_Person person = fc_person(i);
    push += 12.0 * person.strength * person.nearness * person.away;
  }
  fc_velocity += TIMEDELTA * (push - 1.5 * fc_velocity);
  fc_position += TIMEDELTA * fc_velocity;
}
