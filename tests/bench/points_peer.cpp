// Draco has no interface for C.
#include "tests/bench/points_peer.h"

#include <draco/compression/encode.h>
#include <draco/point_cloud/point_cloud_builder.h>
#include <meshoptimizer.h>
#include <zstd.h>

#include <array>
#include <cstdlib>
#include <vector>

size_t draco_size(const uint32_t (*points)[3], size_t count, int keep_order) {
  draco::PointCloudBuilder builder;
  builder.Start(count);
  int attribute = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_UINT32);
  builder.SetAttributeValuesForAllPoints(attribute, points, sizeof *points);
  draco::Encoder encoder;
  encoder.SetSpeedOptions(0, 0);
  encoder.SetEncodingMethod(keep_order ? draco::POINT_CLOUD_SEQUENTIAL_ENCODING
                                       : draco::POINT_CLOUD_KD_TREE_ENCODING);
  draco::EncoderBuffer buffer;
  if (!encoder.EncodePointCloudToBuffer(*builder.Finalize(false), &buffer).ok())
    std::abort();
  return buffer.size();
}

size_t meshoptimizer_size(const uint32_t (*points)[3], size_t count) {
  // Its vertices are whole words. The fourth value takes the bits above the sixteenth.
  std::vector<std::array<uint16_t, 4>> vertices(count);
  for (size_t i = 0; i < count; i++) {
    for (int axis = 0; axis < 3; axis++) {
      vertices[i][axis] = static_cast<uint16_t>(points[i][axis]);
      vertices[i][3] |= static_cast<uint16_t>(points[i][axis] >> 16 << 2 * axis);
    }
  }
  std::vector<unsigned char> encoded(meshopt_encodeVertexBufferBound(count, sizeof vertices[0]));
  size_t size = meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), vertices.data(), count,
                                           sizeof vertices[0]);
  std::vector<char> packed(ZSTD_compressBound(size));
  return ZSTD_compress(packed.data(), packed.size(), encoded.data(), size, 3);
}
