// The doctor's checks of the GPU and the video encoders, which really run both.
#include "protocol/support/shared.h"
#include "server/cli/doctor.h"
#include "server/stream/video/video_encoder.h"
#include "sim/gpu/kernel.h"

#include <string.h>

enum { GROUP_COUNT = 64, GROUP_SIZE = 1024, VALUE_COUNT = GROUP_COUNT * GROUP_SIZE };

// It uses what the simulations need: the largest group, shared memory, barriers and atomics.
static bool computes_rightly(struct gpu *gpu, struct error *error) {
  struct kernel *kernel = kernel_load(gpu, "engine/self_test.comp", NULL);
  GLuint buffer = gpu_buffer(gpu, GROUP_COUNT * sizeof(uint32_t), NULL);
  uint32_t sums[GROUP_COUNT] = {0}, expected[GROUP_COUNT] = {0};
  kernel_run_grid(kernel, VALUE_COUNT, 1, 1, BUFFERS(buffer));
  if (!gpu_check(gpu, error))
    return false;
  gpu_read(buffer, 0, sizeof sums, sums);
  for (uint32_t i = 0; i < VALUE_COUNT; i++)
    expected[i / GROUP_SIZE] += i * i;
  return gpu_check(gpu, error) && (!memcmp(sums, expected, sizeof sums) ||
                                   REFUSE(error, ERROR_GPU, "its results are wrong"));
}

void doctor_check_gpu(const struct doctor *doctor, int index) {
  (void)index;
  const char *wanted = doctor->options->device;
  struct gpu_device device;
  struct gpu gpu;
  struct error error;
  if (!gpu_device_open(&device, wanted, &error) || !gpu_open(&gpu, &device, &error)) {
    doctor_find(FINDING_ERROR,
                wanted ? "Give --device one of those that were found, or leave it out."
                       : "Install the graphics card's driver, and restart the computer.",
                "%s", error.message);
    return;
  }
  if (computes_rightly(&gpu, &error))
    doctor_find(FINDING_OK, NULL, "%s runs compute shaders, with OpenGL %s", device.renderer,
                device.driver);
  else
    doctor_find(FINDING_ERROR,
                "Install a newer graphics driver, or choose another card with --device.",
                "%s fails to run a compute shader: %s", device.renderer, error.message);
  gpu_close(&gpu);
  if (device.fallback_reason[0])
    doctor_find(FINDING_ERROR,
                "Install the card's driver with its EGL part, and restart the computer. In a "
                "container, pass the card in. To do without it, give --device software.",
                "There is a graphics card, but it is not in use: %s", device.fallback_reason);
  else if (device.software && !wanted)
    doctor_find(
        FINDING_WARNING,
        "That will do for trying things out. For a room, use a computer with a graphics card.",
        "No graphics card was found, so the processor does its work, with lighter scenes");
}

static bool encodes(const struct encoder_kind *kind, struct error *error) {
  const struct video_settings settings = {1280, 720, 60, 20, 10000000, 1};
  size_t size = (size_t)settings.width * (size_t)settings.height * 3 / 2;
  void *grey = memset(shared_create(size, NULL), 128, size);
  struct video_encoder encoder = {0};
  bool ok = video_encoder_open(&encoder, kind, &settings, error) &&
            video_encoder_encode(&encoder, grey, true, error) &&
            video_encoder_encode(&encoder, grey, false, error);
  video_encoder_close(&encoder);
  shared_release(grey);
  return ok;
}

void doctor_check_video(const struct doctor *doctor, int index) {
  (void)doctor, (void)index;
  struct error error;
  if (encodes(&software_encoder, &error))
    doctor_find(FINDING_OK, NULL, "The software encoder (%s) works", software_encoder.codec);
  else
    doctor_find(FINDING_ERROR,
                "Install your system's full libavcodec, with x264. Until then, ink and films need "
                "a far faster network.",
                "Pictures cannot be sent as video: %s", error.message);
  const struct encoder_kind *hardware = encoder_kind_preferred();
  if (hardware && encodes(hardware, &error))
    doctor_find(FINDING_OK, NULL, "The graphics card's encoder (%s) works", hardware->codec);
  else if (hardware)
    doctor_find(FINDING_WARNING,
                !strcmp(hardware->name, "nvenc")
                    ? "Install libnvidia-encode for your driver. A Fieldcast that is running may "
                      "also be using all of the card's encoders."
                    : "Install the card's VA-API driver: sudo apt install va-driver-all",
                "The processor will encode all video, since %s", error.message);
}
