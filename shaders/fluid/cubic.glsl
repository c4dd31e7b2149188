// Defines a function that interpolates an image at a place in texels, to third order from twelve of
// them, and never outside the range of the nearest four. `spread` adds that much of the second
// differences along each axis, which is diffusion.
#define DEFINE_CUBIC(name, type, image, part)                                                  \
  type name(vec2 place, ivec2 last, vec2 spread) {                                             \
    float width = float(cells.x);                                                              \
    place = clamp(vec2(wraps ? place.x - width * floor(place.x / width) : place.x, place.y),   \
                  vec2(0.0), vec2(wraps ? cells.x : last.x, last.y));                          \
    ivec2 corner = ivec2(place);                                                               \
    vec2 t = place - vec2(corner), s = 1.0 - t;                                                \
    ivec4 x = columns_within(corner.xxxx + ivec4(-1, 0, 1, 2), last.x);                        \
    ivec4 y = clamp(corner.yyyy + ivec4(-1, 0, 1, 2), 0, last.y);                              \
    type a = imageLoad(image, ivec2(x[1], y[1])).part, b = imageLoad(image, ivec2(x[2], y[1])).part; \
    type c = imageLoad(image, ivec2(x[1], y[2])).part, d = imageLoad(image, ivec2(x[2], y[2])).part; \
    type left = s.y * a + t.y * c, right = s.y * b + t.y * d;                                  \
    type low = s.x * a + t.x * b, high = s.x * c + t.x * d;                                    \
    type bend_left = s.y * imageLoad(image, ivec2(x[0], y[1])).part +                          \
                     t.y * imageLoad(image, ivec2(x[0], y[2])).part - 2.0 * left + right;      \
    type bend_right = s.y * imageLoad(image, ivec2(x[3], y[1])).part +                         \
                      t.y * imageLoad(image, ivec2(x[3], y[2])).part - 2.0 * right + left;     \
    type bend_low = s.x * imageLoad(image, ivec2(x[1], y[0])).part +                           \
                    t.x * imageLoad(image, ivec2(x[2], y[0])).part - 2.0 * low + high;         \
    type bend_high = s.x * imageLoad(image, ivec2(x[1], y[3])).part +                          \
                     t.x * imageLoad(image, ivec2(x[2], y[3])).part - 2.0 * high + low;        \
    vec2 first = s * t * (1.0 + s) / 6.0, second = s * t * (1.0 + t) / 6.0;                    \
    type value = s.x * left + t.x * right - first.x * bend_left - second.x * bend_right -      \
                 first.y * bend_low - second.y * bend_high;                                    \
    return clamp(value, min(min(a, b), min(c, d)), max(max(a, b), max(c, d))) +                \
           spread.x * (s.x * bend_left + t.x * bend_right) +                                   \
           spread.y * (s.y * bend_low + t.y * bend_high);                                      \
  }
