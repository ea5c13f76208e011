// Unpacking gzip data. This needs zlib, and RECONE_HAS_ZLIB defined in every translation unit.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <string_view>

#ifdef RECONE_HAS_ZLIB
#include <zlib.h>
#endif

#include "recone/io/text/bytes.hpp"

namespace recone::detail {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

#ifdef RECONE_HAS_ZLIB

/// Appends the contents of the first member of `packed` to `text`, and returns what follows it.
inline std::string_view unpack_member(std::string_view file, std::string_view packed,
                                      std::string& text) {
  constexpr int gzip_header = 16;
  constexpr std::size_t chunk = 1 << 14;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));  // it is only read
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string buffer(chunk, '\0');
  int status = Z_OK;
  while (status == Z_OK) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = chunk;
    status = inflate(&stream, Z_NO_FLUSH);
    const std::size_t produced = chunk - stream.avail_out;
    require_file_size(file, text.size() + produced, " when unpacked");
    text.append(buffer, 0, produced);
  }
  if (status == Z_STREAM_END) return packed.substr(packed.size() - stream.avail_in);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status == Z_BUF_ERROR) {
    throw ReadError(file, "the gzip data end too early; the file has been cut short");
  }
  throw ReadError(file, std::string("the gzip data are corrupt: ") +
                            (stream.msg != nullptr ? stream.msg : "they cannot be unpacked"));
}

/// The members of a gzip file, joined. Zero bytes may pad its end.
inline std::string gunzipped(std::string_view file, std::string_view packed) {
  std::string text;
  while (packed.find_first_not_of('\0') != std::string_view::npos) {
    packed = unpack_member(file, packed, text);
  }
  return text;
}

#else

inline std::string gunzipped(std::string_view file, std::string_view /*packed*/) {
  throw ReadError(file,
                  "is compressed with gzip, and this program was built without zlib; unpack it "
                  "first, or define RECONE_HAS_ZLIB and link zlib");
}

#endif

}  // namespace recone::detail
