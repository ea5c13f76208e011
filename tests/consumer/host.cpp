// Calls the shared library for Example 6.1, which has four vertices, and knows nothing of recone.
extern "C" long frontier_size(const char* path);

int main(int count, char** words) { return count == 2 && frontier_size(words[1]) == 4 ? 0 : 1; }
