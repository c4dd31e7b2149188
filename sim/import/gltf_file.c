#include "sim/import/gltf_file.h"

#include "protocol/support/memory.h"
#include "sim/import/side_file.h"

#include <meshoptimizer.h>
#include <stdlib.h>
#include <string.h>

static const char *const list_names[GLTF_LISTS] = {
    "accessors", "buffers",  "bufferViews", "images", "materials", "meshes",
    "nodes",     "samplers", "scenes",      "skins",  "textures",
};

// The scene's own light takes the place of what the last two ask for.
static const char *const known_extensions[] = {
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_lights_punctual",
    "KHR_materials_unlit",
};

static bool parse_binary(struct gltf *gltf, struct error *error) {
  const struct model_file *input = gltf->input;
  struct reader file = {input->contents.data, input->contents.size};
  reader_take(&file, strlen("glTF"));
  uint64_t version = reader_number(&file, 4), size = reader_number(&file, 4);
  if (!file.overrun && version != 2)
    return model_file_refuse_format(input, "its version must be 2", error);
  struct reader text = {0};
  for (int chunk = 0; chunk == 0 || (file.size >= 8 && !file.overrun && chunk < 2); chunk++) {
    size_t length = reader_number(&file, 4);
    reader_take(&file, 4);
    *(chunk ? &gltf->binary : &text) = (struct reader){reader_take(&file, length), length};
    reader_take(&file, SMALLER(-length % 4, file.size));
    if (input->contents.size - file.size >= size)
      break;
  }
  if (file.overrun || size > input->contents.size)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short after %zu bytes", input->path,
                  input->contents.size);
  // Programs wrote this JSON, and some repeat keys or leave names in a code page.
  gltf->document.root = cJSON_ParseWithLength((const char *)text.data, text.size);
  return gltf->document.root ||
         json_parse(&gltf->document, input->path, text.data, text.size, error);
}

static bool check_extensions(const struct gltf *gltf, struct error *error) {
  const cJSON *name;
  cJSON_ArrayForEach(name, json_get(gltf->document.root, "extensionsRequired")) {
    bool known = !cJSON_IsString(name);
    for (size_t i = 0; !known && i < COUNT_OF(known_extensions); i++)
      known = !strcmp(name->valuestring, known_extensions[i]);
    if (!known)
      return REFUSE(error, ERROR_UNSUPPORTED,
                    "%s: it requires the extension %.80s, which is not read; export it without",
                    gltf->input->path, name->valuestring);
  }
  return true;
}

bool gltf_open(struct gltf *gltf, struct model_file *input, struct error *error) {
  *gltf = (struct gltf){input};
  bool binary = !strncmp((const char *)input->contents.data, "glTF", strlen("glTF"));
  if (!binary && path_has_extension(input->path, ".glb"))
    return model_file_refuse_format(input, "it does not start with \"glTF\"", error);
  if (!(binary ? parse_binary(gltf, error)
               : model_file_as_text(input, error) &&
                     json_parse(&gltf->document, input->path, input->contents.data,
                                input->contents.size, error)))
    return false;
  const cJSON *root = gltf->document.root;
  if (json_text(json_get(root, "asset"), "version", "")[0] != '2')
    return model_file_refuse_format(input, "asset.version must be \"2.0\"", error);
  for (int list = 0; list < GLTF_LISTS; list++) {
    const cJSON *items = json_get(root, list_names[list]), *item;
    gltf->items[list] = allocate(cJSON_GetArraySize(items), sizeof(void *));
    cJSON_ArrayForEach(item, items) gltf->items[list][gltf->counts[list]++] = item;
  }
  gltf->buffers = allocate(gltf->counts[GLTF_BUFFERS], sizeof(struct bytes));
  gltf->unpacked_views = allocate(gltf->counts[GLTF_VIEWS], sizeof(struct bytes));
  return check_extensions(gltf, error);
}

void gltf_close(struct gltf *gltf) {
  for (int i = 0; i < gltf->counts[GLTF_BUFFERS]; i++)
    bytes_free(&gltf->buffers[i]);
  for (int i = 0; i < gltf->counts[GLTF_VIEWS]; i++)
    bytes_free(&gltf->unpacked_views[i]);
  for (int list = 0; list < GLTF_LISTS; list++)
    free((void *)gltf->items[list]);
  free(gltf->buffers);
  free(gltf->unpacked_views);
  json_free(&gltf->document);
}

int gltf_index(const struct gltf *gltf, enum gltf_list list, const cJSON *reference,
               struct error *error) {
  double index = cJSON_IsNumber(reference) ? reference->valuedouble : -1;
  if (index >= 0 && index < gltf->counts[list] && index == floor(index))
    return (int)index;
  if (reference)
    error_set(error, ERROR_BAD_FILE, "there is no %s[%s]", list_names[list],
              json_excerpt(reference).text);
  else
    error_set(error, ERROR_BAD_FILE, "an index into %s is missing", list_names[list]);
  return -1;
}

const cJSON *gltf_item(const struct gltf *gltf, enum gltf_list list, const cJSON *reference,
                       struct error *error) {
  int index = gltf_index(gltf, list, reference, error);
  return index < 0 ? NULL : gltf->items[list][index];
}

const cJSON *gltf_extension(const cJSON *object, const char *name) {
  return json_get(json_get(object, "extensions"), name);
}

bool gltf_size(const cJSON *object, const char *key, size_t *size, struct error *error) {
  double value = json_number(object, key, 0);
  if (!(value >= 0 && value <= UINT32_MAX) || value != floor(value))
    return REFUSE(error, ERROR_BAD_FILE, "%s cannot be %g", key, value);
  *size = (size_t)value;
  return true;
}

bool gltf_decode_uri(const char *uri, struct bytes *out, struct error *error) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const char *text = strstr(uri, ";base64,");
  if (!text)
    return REFUSE(error, ERROR_BAD_FILE, "its data URI is not in base64");
  uint32_t bits = 0, bit_count = 0;
  for (text += strlen(";base64,"); *text && *text != '='; text++) {
    const char *digit = strchr(digits, *text);
    if (!digit)
      return REFUSE(error, ERROR_BAD_FILE, "its data URI is damaged at character %td", text - uri);
    bits = bits << 6 | (uint32_t)(digit - digits);
    if ((bit_count += 6) >= 8)
      *bytes_extend(out, 1) = (uint8_t)(bits >> (bit_count -= 8));
  }
  return true;
}

// `range` is a buffer view, or what packs one.
static bool read_range(struct gltf *gltf, const cJSON *range, struct reader *out,
                       struct error *error) {
  int index = gltf_index(gltf, GLTF_BUFFERS, json_get(range, "buffer"), error);
  size_t offset, length;
  if (index < 0 || !gltf_size(range, "byteOffset", &offset, error) ||
      !gltf_size(range, "byteLength", &length, error))
    return false;
  const char *uri = json_text(gltf->items[GLTF_BUFFERS][index], "uri", NULL);
  struct bytes *loaded = &gltf->buffers[index];
  if (uri && !loaded->size &&
      !(strncmp(uri, "data:", 5) != 0 ? side_file_read_data(gltf->input->path, uri, loaded, error)
                                      : gltf_decode_uri(uri, loaded, error)))
    return false;
  struct reader buffer = uri     ? (struct reader){loaded->data, loaded->size}
                         : index ? (struct reader){0}
                                 : gltf->binary;
  if (!buffer.data || offset + length > buffer.size)
    return REFUSE(error, ERROR_BAD_FILE, "buffers[%d] is cut short: it has %zu of %zu bytes", index,
                  buffer.size, offset + length);
  *out = (struct reader){buffer.data + offset, length};
  return true;
}

// meshoptimizer asserts on the sizes, so they are checked here.
static bool decode_meshopt(const char *mode, struct reader packed, size_t count, size_t stride,
                           void *out) {
  if (!strcmp(mode, "ATTRIBUTES"))
    return stride % 4 == 0 && stride <= 256 &&
           !meshopt_decodeVertexBuffer(out, count, stride, packed.data, packed.size);
  if (stride != 2 && stride != 4)
    return false;
  if (!strcmp(mode, "TRIANGLES"))
    return count % 3 == 0 &&
           !meshopt_decodeIndexBuffer(out, count, stride, packed.data, packed.size);
  return !strcmp(mode, "INDICES") &&
         !meshopt_decodeIndexSequence(out, count, stride, packed.data, packed.size);
}

static bool undo_filter(const char *filter, size_t count, size_t stride, void *data) {
  if (!strcmp(filter, "OCTAHEDRAL") && (stride == 4 || stride == 8))
    meshopt_decodeFilterOct(data, count, stride);
  else if (!strcmp(filter, "QUATERNION") && stride == 8)
    meshopt_decodeFilterQuat(data, count, stride);
  else if (!strcmp(filter, "EXPONENTIAL") && stride % 4 == 0)
    meshopt_decodeFilterExp(data, count, stride);
  else
    return !strcmp(filter, "NONE");
  return true;
}

static bool unpack(struct gltf *gltf, const cJSON *packing, struct bytes *out,
                   struct error *error) {
  struct reader packed;
  size_t count, stride;
  if (!read_range(gltf, packing, &packed, error) || !gltf_size(packing, "count", &count, error) ||
      !gltf_size(packing, "byteStride", &stride, error))
    return false;
  if (count * stride > MODEL_FILE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "it unpacks to more than the limit of %d MB",
                  MODEL_FILE_LIMIT / 1000000);
  if (count && stride &&
      decode_meshopt(json_text(packing, "mode", ""), packed, count, stride,
                     bytes_extend(out, count * stride)) &&
      undo_filter(json_text(packing, "filter", "NONE"), count, stride, out->data))
    return true;
  bytes_free(out);
  return REFUSE(error, ERROR_BAD_FILE, "its EXT_meshopt_compression data is damaged");
}

bool gltf_view(struct gltf *gltf, const cJSON *reference, struct reader *view,
               struct error *error) {
  int index = gltf_index(gltf, GLTF_VIEWS, reference, error);
  if (index < 0)
    return false;
  const cJSON *json = gltf->items[GLTF_VIEWS][index];
  const cJSON *packing = gltf_extension(json, "EXT_meshopt_compression");
  struct bytes *unpacked = &gltf->unpacked_views[index];
  bool ok = packing ? unpacked->size || unpack(gltf, packing, unpacked, error)
                    : read_range(gltf, json, view, error);
  if (packing)
    *view = (struct reader){unpacked->data, unpacked->size};
  return ok || REFUSE_IN(error, "bufferViews[%d]", index);
}
