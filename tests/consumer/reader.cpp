// Reads the .vlp file that it is given, or prints why it cannot.
#include <iostream>
#include <recone/io/vlp.hpp>

int main(int count, char** words) {
  if (count != 2) return 2;
  try {
    recone::read_vlp(words[1]);
  } catch (const recone::ReadError& error) {
    std::cout << error.what() << '\n';
    return 1;
  }
  return 0;
}
