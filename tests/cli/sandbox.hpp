// Running the recone command as a user would.
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "support/files.hpp"

namespace command {

struct Run {
  int code;
  std::string out, err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// A scratch folder that starts with copies of the sample problems.
class Sandbox {
 public:
  Sandbox() {
    REQUIRE(mkdtemp(folder_.data()) != nullptr);
    std::filesystem::copy(RECONE_TEST_DATA "/formats", folder_);
    std::filesystem::copy(RECONE_TEST_DATA "/files", folder_);
    std::filesystem::copy(RECONE_TEST_DATA "/example-6-1.json", folder_);
    std::filesystem::copy(RECONE_TEST_DATA "/example-6-2.json", folder_);
  }
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox() { std::filesystem::remove_all(folder_); }

  /// Runs a line of shell, in which `recone` is the command under test.
  [[nodiscard]] Run shell(const std::string& line) const {
    const std::string path = std::filesystem::path(RECONE_COMMAND).parent_path();
    const std::string script =
        "cd '" + folder_ + "' && PATH='" + path + "':$PATH && (" + line + ") >.out 2>.err";
    const int status = std::system(script.c_str());
    return {WEXITSTATUS(status), read(".out"), read(".err")};
  }

  /// The start of a line of shell that limits the address space.
  static std::string within(int megabytes) {
    return "ulimit -v " + std::to_string(1024 * megabytes) + " && ";
  }

  /// The megabytes of address space with which the command starts. A sanitizer reserves far more
  /// than is tried here, so tests that limit memory fail in such a build.
  [[nodiscard]] int least_memory() const {
    int megabytes = 16;
    while (shell(within(megabytes) + "recone --version").code != 0) {
      megabytes += 4;
      REQUIRE(megabytes < 200);
    }
    return megabytes;
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    return files::contents(folder_ + '/' + name);
  }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ + '/' + name) << text;
  }

 private:
  std::string folder_ = std::filesystem::temp_directory_path() / "recone-test-XXXXXX";
};

}  // namespace command
