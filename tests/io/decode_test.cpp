#include <locale>

#include "support/files.hpp"

namespace {

/// ASCII text in UTF-16 or UTF-32.
std::string widened(const std::string& text, std::size_t width, bool big_endian) {
  std::string bytes(text.size() * width, '\0');
  for (std::size_t k = 0; k < text.size(); ++k)
    bytes[(k * width) + (big_endian ? width - 1 : 0)] = text[k];
  return bytes;
}

}  // namespace

TEST_CASE("Every format survives every way of saving it") {
  const std::string name =
      GENERATE("wedge.vlp", "workshop.mop", "disc.mof.json", "every-key.json", "two-blocks.dat-s");
  const std::string text = files::sample(name);
  const std::string clean = files::digest(recone::parse_problem(text, name));
  for (const std::string& saved :
       {files::replaced(text, "\n", "\r\n"), files::replaced(text, "\n", "\r"),
        files::replaced(text, "\n", " \n\n"), files::replaced(text, " ", "\t"),
        files::replaced(text, " ", "\xC2\xA0"), files::replaced(text, "-", "\xE2\x88\x92"),
        "\xEF\xBB\xBF" + text, text + "\x1A", "\xFF\xFE" + widened(text, 2, false),
        "\xFE\xFF" + widened(text, 2, true), widened(text, 2, false), widened(text, 2, true),
        widened(text, 4, false), widened(text, 4, true)}) {
    INFO(name);
    CHECK(files::digest(recone::parse_problem(saved, name)) == clean);
  }
}

TEST_CASE("The extension gives the format in any letter case, and without one the text does") {
  const std::string name =
      GENERATE("wedge.vlp", "workshop.mop", "disc.mof.json", "every-key.json", "two-blocks.dat-s");
  std::string upper = name;
  for (char& letter : upper) letter = std::toupper(letter, std::locale::classic());
  const std::string text = files::sample(name);
  const std::string clean = files::digest(recone::parse_problem(text, name));
  CHECK(files::digest(recone::parse_problem(text, upper)) == clean);
  CHECK(files::digest(recone::parse_problem(text, "/dev/stdin")) == clean);
}

TEST_CASE("Names come out as UTF-8") {
  CHECK(files::edited("workshop.mop", "CHAIRS", "St\xFChle").names.variables.at(0) == "Stühle");
  CHECK(files::edited("workshop.mop", "CHAIRS", "椅子").names.variables.at(0) == "椅子");
  const std::string surrogates("\x34\xD8\x1E\xDD", 4);
  const std::string wide = files::replaced(widened(files::sample("workshop.mop"), 2, false),
                                           widened("CHAIRS", 2, false), surrogates);
  CHECK(recone::parse_problem(wide, "a.mop").names.variables.at(0) == "𝄞");
}

TEST_CASE("Line numbers hold with Windows line ends") {
  CHECK_THROWS_WITH(recone::parse_problem("c\r\n\r\np vlp min 1 1 0 1 0\r\nz\r\n", "a.vlp"),
                    mentions("a.vlp: line 4:"));
}

TEST_CASE("What is not a text file is refused for what it is") {
  using namespace std::string_literals;
  CHECK_THROWS_WITH(recone::parse_problem(" \n", "a.vlp"), mentions("a.vlp: is empty"));
  CHECK_THROWS_WITH(recone::parse_problem("BZh91AY", "a.vlp"), mentions("is compressed"));
  CHECK_THROWS_WITH(recone::parse_problem("c a\nc\0b"s, "a.vlp"), mentions("line 2: holds a zero"));
  CHECK_THROWS_WITH(recone::parse_problem("\xFF\xFEp\0 "s, "a.vlp"), mentions("middle of a"));
  CHECK_THROWS_WITH(recone::parse_problem("hello", "a.txt"), mentions("unknown format"));
  CHECK_THROWS_WITH(recone::read_problem(RECONE_TEST_DATA "/absent.vlp"),
                    mentions("cannot be read"));
  CHECK_THROWS_AS(recone::read_problem(RECONE_TEST_DATA), std::invalid_argument);
}
