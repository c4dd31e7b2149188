// What both stages of a user's ISF shader are given.
uniform vec2 RENDERSIZE, isf_pictureSize;

vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at) { return texture(image, at); }
vec4 IMG_PIXEL(sampler2D image, vec2 at) { return texture(image, at / IMG_SIZE(image)); }
vec4 isf_fittedPixel(sampler2D image, vec2 at) { return texture(image, at / isf_pictureSize); }
#define isf_evenPower(x, n) pow(abs(x), n)
#define isf_oddPower(x, n) (sign(x) * pow(abs(x), n))
#define IMG_THIS_NORM_PIXEL(image) IMG_NORM_PIXEL(image, isf_FragNormCoord)
#define IMG_THIS_PIXEL(image) IMG_NORM_PIXEL(image, isf_FragNormCoord)
