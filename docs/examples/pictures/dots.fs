/*{
  "DESCRIPTION": "Shows its input as dots that swell where it is bright.",
  "INPUTS": [
    {"NAME": "inputImage", "TYPE": "image"},
    {"NAME": "rows", "TYPE": "float", "DEFAULT": 30, "MIN": 5, "MAX": 100}
  ]
}*/

void main() {
  vec2 cells = floor(rows * RENDERSIZE / RENDERSIZE.y), place = isf_FragNormCoord * cells;
  vec3 color = IMG_NORM_PIXEL(inputImage, (floor(place) + 0.5) / cells).rgb;
  float peak = max(color.r, max(color.g, color.b)), edge = 0.7 * rows / RENDERSIZE.y;
  float inside = smoothstep(-edge, edge, 0.06 + 0.42 * sqrt(peak) - length(fract(place) - 0.5));
  gl_FragColor = vec4(inside * (color + vec3(0.01, 0.015, 0.04)) / (0.2 + 0.8 * peak), 1.0);
}
