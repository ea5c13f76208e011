// Stops a program from linking to a compiled library that lays out or allocates data differently.
//
// Eigen chooses its alignment and its allocator by the instruction set, so that memory from one
// side could not be freed by the other. Each such setting is therefore part of the name of an empty
// function. The library defines them for its own settings, and each file of a program calls them.
#pragma once

#include <string>
#include <vector>

#include "recone/core/scalar.hpp"

namespace recone::detail::library_and_program_need_the_same {

#if defined(EIGEN_VECTORIZE_AVX512)
using InstructionSet = struct avx512;
#elif defined(EIGEN_VECTORIZE_AVX) && defined(EIGEN_VECTORIZE_FMA)
using InstructionSet = struct avx_with_fma;
#elif defined(EIGEN_VECTORIZE_AVX)
using InstructionSet = struct avx;
#elif defined(EIGEN_VECTORIZE)
using InstructionSet = struct baseline;
#else
using InstructionSet = struct no_vectorization;
#endif

// A hidden function must be found when a shared library is linked, not only when it is loaded.

template <class Set>
[[gnu::visibility("hidden")]] void instruction_set();

/// AddressSanitizer changes Eigen's allocator.
template <int HeapBytes, int StackBytes, bool UsesMalloc>
[[gnu::visibility("hidden")]] void eigen_alignment_and_sanitizer();

template <int World, int Major, class IndexType, class MatrixType>
[[gnu::visibility("hidden")]] void eigen_version_and_defaults();

/// The name of a container shows the library, its ABI and its debug mode.
template <class Container>
[[gnu::visibility("hidden")]] void standard_library();

/// Compilers differ in how they name a function with a concept.
template <Floating Scalar>
[[gnu::visibility("hidden")]] void compiler();

#define RECONE_FOR_EACH_SETTING(apply)                                                     \
  apply(instruction_set<InstructionSet>());                                                \
  apply(eigen_alignment_and_sanitizer<EIGEN_MAX_ALIGN_BYTES, EIGEN_MAX_STATIC_ALIGN_BYTES, \
                                      EIGEN_MALLOC_ALREADY_ALIGNED != 0>());               \
  apply(eigen_version_and_defaults<EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, Index,        \
                                   Matrix<double>>());                                     \
  apply(standard_library<std::vector<std::string>>());                                     \
  apply(compiler<double>())

#define RECONE_CALL(...) __VA_ARGS__

/// A constructor, because the linker never discards one as unused.
[[gnu::constructor]] static inline void require_settings() { RECONE_FOR_EACH_SETTING(RECONE_CALL); }

#undef RECONE_CALL

}  // namespace recone::detail::library_and_program_need_the_same
