#include "support/files.hpp"

namespace gzip_test {

/// wedge.vlp, as the gzip program packed it.
std::string packed() { return files::sample("wedge.vlp.gz"); }

#ifdef RECONE_HAS_ZLIB

std::string digest(const std::string& bytes, const std::string& name = "a.vlp.gz") {
  return files::digest(recone::parse_problem(bytes, name));
}

/// `text` as one member of a gzip file.
std::string member(std::string text) {
  z_stream stream{};
  REQUIRE(deflateInit2(&stream, 9, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) == Z_OK);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

TEST_CASE("Packed files are told by their first bytes, and their format by the inner extension") {
  const std::string text = files::sample("wedge.vlp");
  const std::string clean = digest(text, "a.vlp");
  CHECK(files::digest(recone::read_problem(RECONE_TEST_DATA "/formats/wedge.vlp.gz")) == clean);
  for (const char* name : {"A.VLP.GZ", "a.vlp", "a.gz", "a"})
    CHECK(digest(packed(), name) == clean);
  CHECK(digest(text) == clean);
  CHECK_THROWS_WITH(digest(packed(), "a.json.gz"), mentions("invalid JSON"));
  CHECK_THROWS_WITH(digest(member("")), mentions("is empty"));
}

TEST_CASE("The members of a gzip file are joined, wherever they meet") {
  const std::string text = files::sample("wedge.vlp");
  const std::string clean = digest(text);
  for (std::size_t at = 0; at <= text.size(); ++at) {
    CHECK(digest(member(text.substr(0, at)) + member(text.substr(at))) == clean);
  }
  CHECK(digest(member(std::string(100'000, '\n') + text) + std::string(512, '\0')) == clean);
}

TEST_CASE("A gzip file that is cut or damaged anywhere is refused") {
  constexpr std::size_t signature = 2;
  constexpr std::size_t header = 10;  // no checksum covers it
  const std::string bytes = packed();
  REQUIRE(bytes.size() > header);
  for (std::size_t size = signature; size < bytes.size(); ++size) {
    CHECK_THROWS_WITH(digest(bytes.substr(0, size)), mentions("cut short"));
    CHECK_THROWS_WITH(digest(bytes + bytes.substr(0, size)), mentions("cut short"));
  }
  for (std::size_t at = header; at < bytes.size(); ++at) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(~damaged[at]);
    CHECK_THROWS_WITH(digest(damaged), mentions("a.vlp.gz: the gzip data"));
  }
  CHECK_THROWS_WITH(digest(bytes + "j 1 f\n"), mentions("are corrupt"));
}

TEST_CASE("The limits on sizes apply to the unpacked data") {
  const std::string megabyte = member(std::string(1 << 20, '\n'));
  const std::string wide = member("p vlp min 0 300000 0 1 0\ne\n");
  CHECK_THROWS_WITH(recone::parse_problem(wide, "a.gz"), mentions("cannot describe them"));
  CHECK_NOTHROW(recone::parse_problem(wide + megabyte, "a.gz"));
  std::string bomb = packed();
  for (int k = 0; k < 512; ++k) bomb += megabyte;
  CHECK_THROWS_WITH(digest(bomb), mentions("limit of 512 MiB when unpacked"));
}

#else

TEST_CASE("Without zlib a packed file is refused for what it is") {
  CHECK_THROWS_WITH(recone::parse_problem(packed(), "a.vlp.gz"), mentions("built without zlib"));
}

#endif

}  // namespace gzip_test
