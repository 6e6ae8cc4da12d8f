#include "server/formats/packing/compression.h"

#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"

namespace pathlift::formats {
namespace {

absl::Status ZstdFailure(size_t result, const ReadLimits& limits) {
  const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
  if (code == ZSTD_error_frameParameter_windowTooLarge) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the zstd data needs too large a window; the limit is ", limits.window_bytes, " bytes"));
  }
  if (code == ZSTD_error_memory_allocation) {
    return absl::ResourceExhaustedError(
        "there is no memory for the zstd data's window; compress it without --long");
  }
  return Damaged("zstd", ZSTD_getErrorName(result));
}

}  // namespace

bool IsGzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

bool IsZstd(std::string_view bytes) {
  const bool skippable_frame =
      bytes.size() >= 4 && (bytes[0] & 0xF0) == 0x50 && bytes.substr(1, 3) == "\x2A\x4D\x18";
  return skippable_frame || bytes.starts_with("\x28\xB5\x2F\xFD");
}

absl::Status Gunzip(std::string_view bytes, const Consumer& consume) {
  z_stream stream = {};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) return Damaged("gzip", "zlib does not start");
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  std::string chunk(kInflatedBytes, '\0');
  while (true) {
    const size_t offered = std::min(bytes.size(), kInflatedBytes);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result == Z_BUF_ERROR) return CutShort("gzip");
    if (result != Z_OK && result != Z_STREAM_END) {
      return Damaged("gzip", stream.msg != nullptr ? stream.msg : zError(result));
    }
    bytes.remove_prefix(offered - stream.avail_in);
    if (!consume({chunk.data(), chunk.size() - stream.avail_out})) return absl::OkStatus();
    if (result != Z_STREAM_END) continue;
    // Block devices pad with zeros.
    if (bytes.find_first_not_of('\0') == std::string_view::npos) return absl::OkStatus();
    if (!IsGzip(bytes)) return Damaged("gzip", "other bytes follow its end");
    inflateReset(&stream);
  }
}

absl::Status Unzstd(std::string_view bytes, const ReadLimits& limits, const Consumer& consume) {
  // The two largest values say that the size is unknown.
  const uint64_t declared = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  if (declared < ZSTD_CONTENTSIZE_ERROR && declared > limits.bytes)
    return TooMuchContent(limits.bytes);
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx);
  if (context == nullptr) return Damaged("zstd", "zstd does not start");
  ZSTD_DCtx_setParameter(context.get(), ZSTD_d_windowLogMax,
                         static_cast<int>(std::bit_width(limits.window_bytes)) - 1);
  std::string chunk(kInflatedBytes, '\0');
  while (true) {
    ZSTD_inBuffer in = {bytes.data(), std::min(bytes.size(), kInflatedBytes), 0};
    ZSTD_outBuffer out = {chunk.data(), chunk.size(), 0};
    const size_t wanted = ZSTD_decompressStream(context.get(), &out, &in);
    if (ZSTD_isError(wanted) != 0) return ZstdFailure(wanted, limits);
    bytes.remove_prefix(in.pos);
    if (!consume({chunk.data(), out.pos})) return absl::OkStatus();
    if (bytes.empty() && wanted == 0) return absl::OkStatus();
    if (bytes.empty() && out.pos < out.size) return CutShort("zstd");
  }
}

}  // namespace pathlift::formats
