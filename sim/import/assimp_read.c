#include "sim/import/assimp_read.h"

#include "protocol/support/memory.h"
#include "sim/import/lines.h"
#include "sim/import/reply.h"
#include "sim/import/side_file.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <string.h>

// Assimp opens every file through these, and so never sees a real path.
struct file_system {
  struct aiFileIO callbacks;
  const struct model_file *input;
  struct error side_file_error; // the first
};

struct open_file {
  struct aiFile callbacks;
  struct bytes owned;
  const struct bytes *contents;
  size_t position;
};

static size_t read_items(struct aiFile *handle, char *out, size_t size, size_t count) {
  struct open_file *file = (struct open_file *)handle;
  count = size ? SMALLER(count, (file->contents->size - file->position) / size) : 0;
  if (count)
    memcpy(out, file->contents->data + file->position, count * size);
  file->position += count * size;
  return count;
}

static size_t tell_position(struct aiFile *handle) {
  return ((struct open_file *)handle)->position;
}

static size_t tell_size(struct aiFile *handle) {
  return ((struct open_file *)handle)->contents->size;
}

static enum aiReturn seek(struct aiFile *handle, size_t offset, enum aiOrigin whence) {
  offset += whence == aiOrigin_CUR   ? tell_position(handle)
            : whence == aiOrigin_END ? tell_size(handle)
                                     : 0;
  if (offset > tell_size(handle))
    return aiReturn_FAILURE;
  ((struct open_file *)handle)->position = offset;
  return aiReturn_SUCCESS;
}

static void close_file(struct aiFileIO *callbacks, struct aiFile *handle) {
  (void)callbacks;
  bytes_free(&((struct open_file *)handle)->owned);
  free(handle);
}

static struct aiFile *open_file(struct aiFileIO *callbacks, const char *name, const char *mode) {
  (void)mode;
  struct file_system *system = (struct file_system *)callbacks;
  struct open_file *file = allocate(1, sizeof *file);
  file->callbacks = (struct aiFile){.ReadProc = read_items,
                                    .TellProc = tell_position,
                                    .FileSizeProc = tell_size,
                                    .SeekProc = seek};
  struct error error;
  if (!strcmp(name, system->input->format->prepared_name)) {
    file->contents = &system->input->contents;
  } else if (!strcmp(name, MATERIAL_LIBRARY_NAME)) {
    file->contents = &system->input->material_library;
  } else if (side_file_read_data(system->input->path, name, &file->owned, &error)) {
    file->contents = &file->owned;
  } else {
    if (!system->side_file_error.code)
      system->side_file_error = error;
    close_file(callbacks, &file->callbacks);
    return NULL;
  }
  return &file->callbacks;
}

static bool explain_failure(const struct model_file *input, struct error *error) {
  const char *reason = aiGetErrorString();
  if (strstr(reason, "bad_alloc"))
    return REFUSE(error, ERROR_TOO_LARGE, "%s: reading it needs more memory than is allowed",
                  input->path);
  if (strstr(reason, "no 3d data") || strstr(reason, "no data blocks"))
    return model_file_refuse_no_surface(input, error);
  return REFUSE(error, ERROR_BAD_FILE, "%s: this %s is damaged, cut short or unsupported: %s",
                input->path, input->format->name, reason);
}

// The errors leave the file and part to the caller.
static bool check_part(const struct aiMesh *part, uint64_t *triangle_count, struct error *error) {
  for (unsigned i = 0; i < part->mNumVertices; i++) {
    struct aiVector3D at = part->mVertices[i];
    if (!check_coordinate(at.x, error) || !check_coordinate(at.y, error) ||
        !check_coordinate(at.z, error))
      return REFUSE_IN(error, "vertex %u", i);
  }
  for (unsigned i = 0; i < part->mNumFaces; i++) {
    const struct aiFace *face = &part->mFaces[i];
    for (unsigned k = 0; k < face->mNumIndices; k++)
      if (face->mIndices[k] >= part->mNumVertices)
        return REFUSE(error, ERROR_BAD_FILE, "face %u uses vertex %u, but there are only %u", i,
                      face->mIndices[k], part->mNumVertices);
    *triangle_count += LARGER(face->mNumIndices, 2) - 2;
  }
  return true;
}

static bool check_scene(const struct model_file *input, const struct aiScene *scene,
                        struct error *error) {
  uint64_t triangle_count = 0;
  for (unsigned i = 0; i < scene->mNumMeshes; i++) {
    const struct aiMesh *part = scene->mMeshes[i];
    if (check_part(part, &triangle_count, error))
      continue;
    if (part->mName.length)
      error_locate(error, "mesh \"%.80s\"", part->mName.data);
    return REFUSE_IN(error, "%s", input->path);
  }
  if (!triangle_count || !scene->mRootNode)
    return model_file_refuse_no_surface(input, error);
  return model_file_check_triangles(input, triangle_count, error);
}

bool assimp_read(struct model_file *input, const struct aiScene **scene, struct error *error) {
  struct file_system system = {{.OpenProc = open_file, .CloseProc = close_file}, input};
  struct aiPropertyStore *options = aiCreatePropertyStore();
  aiSetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, 0);
  aiSetImportPropertyInteger(options, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
  *scene =
      aiImportFileExWithProperties(input->format->prepared_name, 0, &system.callbacks, options);
  aiReleasePropertyStore(options);
  bytes_free(&input->contents);
  if (!*scene && system.side_file_error.code) {
    *error = system.side_file_error;
    return REFUSE_IN(error, "%s", input->path);
  }
  if (!*scene)
    return explain_failure(input, error);
  if (!check_scene(input, *scene, error))
    return false;
  reply_activity("cutting faces into triangles");
  *scene = aiApplyPostProcessing(*scene, aiProcess_Triangulate);
  return *scene || explain_failure(input, error);
}
