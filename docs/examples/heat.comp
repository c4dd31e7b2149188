/*{
  "DESCRIPTION": "Heat that spreads over an object, and raises it where it is warm.",
  "OVER": "points",
  "INPUTS": [
    {"NAME": "spread", "TYPE": "float", "DEFAULT": 60, "MIN": 0, "MAX": 1000},
    {"NAME": "cooling", "TYPE": "float", "DEFAULT": 0.3, "MIN": 0, "MAX": 10}
  ]
}*/

void main() {
  float sum = 0.0, count = 0.0;
  fc_Neighbour other;
  while (fc_nextNeighbour(other)) {
    sum += other.state.x;
    count++;
  }
  float heat = mix(sum / count, fc_state.x, exp(-spread * TIMEDELTA));
  fc_state.x = max(heat * exp(-cooling * TIMEDELTA), fc_touched());
  fc_height = 0.08 * fc_state.x;
}
