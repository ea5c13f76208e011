#include "recone/compiled/settings.hpp"

namespace recone::detail::library_and_program_need_the_same {

template <class Set>
void instruction_set() {}

template <int HeapBytes, int StackBytes, bool UsesMalloc>
void eigen_alignment_and_sanitizer() {}

template <int World, int Major, class IndexType, class MatrixType>
void eigen_version_and_defaults() {}

template <class Container>
void standard_library() {}

template <Floating Scalar>
void compiler() {}

#define RECONE_DEFINE(...) template void __VA_ARGS__
RECONE_FOR_EACH_SETTING(RECONE_DEFINE);

}  // namespace recone::detail::library_and_program_need_the_same
