// The incremental double description method: the rays and lines of {y : aᵢᵀy ≥ 0}.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/parallel.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/geometry/double_word.hpp"
#include "recone/geometry/edge_walk.hpp"
#include "recone/geometry/incidence.hpp"
#include "recone/geometry/subspace.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// Starts as the whole space. Rays, lines and normals are kept with largest entry ±1, and the
/// coordinates should be equilibrated. A small cut visits only the rays it removes and their
/// neighbours.
///
/// A cut that the checkpoint stops leaves the cone as it was. Its constraint keeps a number, and
/// holds no ray.
template <Number Scalar>
class DoubleDescription {
 public:
  /// A new ray: `kept_share · ray(kept) + cut_share · ray(cut)`, on an edge that a cut crossed.
  /// `cut` is gone, but its number is not used again before the next cut.
  struct Birth {
    int ray, kept, cut;
    Scalar kept_share, cut_share;
  };

  struct Cut {
    int constraint = 0;
    /// A line became a ray. All rays moved along it, and `births` is empty.
    bool split_line = false;
    std::vector<Birth> births{};
    std::vector<int> removed{};
  };

  DoubleDescription(Index dimension, Checkpoint checkpoint,
                    double tolerance = geometry_tolerance::incidence)
      : dimension_(dimension),
        tolerance_(unless_exact<Scalar>(tolerance)),
        checkpoint_(checkpoint) {
    for (Index i = 0; i < dimension; ++i) lines_.push_back({unit_vector<Scalar>(dimension, i)});
  }

  /// Lets a large cut use these threads, which does not change its outcome.
  void share_with(Crew* crew) { walk_.share_with(crew); }
  [[nodiscard]] Crew* crew() const { return walk_.crew(); }

  /// From now on a product is zero only if it is small relative to its own terms. That resolves
  /// rays of very different sizes, but mistakes noise in an entry that should be 0 for data.
  void judge_by_terms() { by_terms_ = close_calls_ = true; }

  /// Call before the first cut. It takes the normals as exact, and computes in twice the working
  /// precision. There are then no close calls, but rounding in the normals splits a degenerate ray
  /// into many.
  void compute_precisely() {
    precise_ = !Exact<Scalar>;
    for (Generator& line : lines_) line.tail = filled<Scalar>(precise_ ? dimension_ : 0, 0);
  }

  [[nodiscard]] bool is_precise() const { return precise_; }

  /// The size that the tolerance for aᵀy is relative to, if the largest entry of a is 1.
  [[nodiscard]] Scalar size_of_product(const Vector<Scalar>& a, const Vector<Scalar>& y) const {
    if (!by_terms_) return max_norm(y);
    return std::min<Scalar>(max_norm(y), max_norm(times_each(a, y)) * common_tolerance::close_call);
  }

  /// Intersects with aᵀy ≥ 0. Naming a ray that it cuts off saves the search for one.
  const Cut& add(Vector<Scalar> a, std::optional<int> violated = std::nullopt) {
    normals_.push_back(scaled(std::move(a)));
    cut_.constraint = incidence_.add_constraint();
    cut_.births.clear();
    cut_.removed.clear();
    cut_.split_line = split_line();
    if (!cut_.split_line) cut_rays(violated);
    return cut_;
  }

  /// Intersects with aᵀy = 0, as two constraints.
  void add_equation(const Vector<Scalar>& a) {
    add(a);
    add(times(a, -1));
  }

  [[nodiscard]] Checkpoint checkpoint() const { return checkpoint_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] const Scalar& tolerance() const { return tolerance_; }
  [[nodiscard]] const Incidence& incidence() const { return incidence_; }
  [[nodiscard]] Index pointed_dimension() const { return dimension_ - std::ssize(lines_); }
  [[nodiscard]] VectorList<Scalar> lines() const {
    VectorList<Scalar> all;
    for (const Generator& line : lines_) all.push_back(line.head);
    return all;
  }
  [[nodiscard]] const Vector<Scalar>& ray(int number) const { return rays_[number].head; }
  [[nodiscard]] const Vector<Scalar>& normal(int constraint) const { return normals_[constraint]; }

  /// The rays that share an edge with `ray`, valid until the next call or cut.
  const std::vector<int>& neighbours(int ray) {
    return walk_.search().neighbours(incidence_, ray, static_cast<int>(pointed_dimension()));
  }

  /// Calls `inspect(k, the neighbours of rays[k])` for each k, on several threads at once.
  void inspect_edges(std::span<const int> rays, const EdgeWalk::Visit& inspect) {
    walk_.run(incidence_, static_cast<int>(pointed_dimension()), rays, incidence_.alive_bits(),
              checkpoint_, {}, inspect);
  }

  /// The span of the constraints that hold with equality on the whole cone.
  [[nodiscard]] Subspace<Scalar> equations() const {
    VectorList<Scalar> normals;
    for (int constraint = 0; constraint < incidence_.constraint_count(); ++constraint) {
      if (incidence_.is_equation(constraint)) normals.push_back(normals_[constraint]);
    }
    return {std::move(normals), tolerance_, pointed_dimension() - (incidence_.ray_count() > 0)};
  }

  /// False if close calls left incidences that no cone has, so that a ray may be lost or false.
  [[nodiscard]] bool consistent() {
    if (!close_calls_) return true;
    const Index least_degree = pointed_dimension() - equations().dimension() - 1;
    const std::vector<int> rays = incidence_.rays();
    std::atomic<bool> is_sound = true;
    inspect_edges(rays, [&](int k, const std::vector<int>& around) {
      const auto crowded = [&](int other) { return incidence_.is_crowded(rays[k], other); };
      if (is_sound && (std::ssize(around) < least_degree || std::ranges::any_of(around, crowded)))
        is_sound = false;
    });
    return is_sound;
  }

 private:
  using Generator = DoubleWordVector<Scalar>;
  using Product = typename Generator::Product;

  /// A cut that removes more rays than this, and than this share of all, is a large one.
  static constexpr int small_cut = 32, small_cut_divisor = 512;
  static constexpr int dear_search = 32;
  static constexpr std::size_t least_shared_births = 256, products_per_job = 1024;

  /// A precise cone scales by a power of two, which keeps the coincidences of its data.
  [[nodiscard]] Vector<Scalar> scaled(Vector<Scalar> a) const {
    if (!precise_ || max_norm(a) == 0) return normalized(std::move(a));
    const int exponent = std::ilogb(to_double(max_norm(a)));
    return times(std::move(a), std::ldexp(1.0, -exponent));
  }

  /// If the newest constraint crosses a line, half of that line becomes a ray and everything else
  /// slides along it into the hyperplane.
  bool split_line() {
    const Vector<Scalar>& a = normals_.back();
    const auto slope_of = [&](const Generator& line) { return magnitude(dot(a, line.head)); };
    const auto steepest = std::ranges::max_element(lines_, {}, slope_of);
    if (steepest == lines_.end() || slope_of(*steepest) <= tolerance_) return false;
    const int side = dot(a, steepest->head) > 0 ? 1 : -1;
    Generator half{times(steepest->head, side), times(steepest->tail, side)};
    lines_.erase(steepest);
    const Product slope = half.product(a);
    const auto slide = [&](Generator& y) {
      if (const Product height = y.product(a); height.first != 0)
        y.eliminate(half, slope, y, height);
    };
    for (Generator& line : lines_) slide(line);
    for (const int ray : incidence_.rays()) {
      slide(rays_[ray]);
      incidence_.link(ray, cut_.constraint);
    }
    const int ray = incidence_.add_ray();
    for (int earlier = 0; earlier < cut_.constraint; ++earlier) incidence_.link(ray, earlier);
    make_room();
    rays_[ray] = std::move(half);
    return true;
  }

  /// The rays cut off form a connected part of the edge graph, and every ray on the hyperplane
  /// borders on it. A small cut walks that part. A large one looks at all rays instead, so that it
  /// needs only the edges that cross the hyperplane, which are about one in thirty.
  void cut_rays(std::optional<int> violated) {
    checkpoint_();
    on_hyperplane_.clear();
    if (violated && incidence_.alive(*violated)) classify(*violated);
    for (int ray = 0; cut_.removed.empty() && ray < incidence_.slot_count(); ++ray) {
      if (incidence_.alive(ray)) classify(ray);
    }
    const auto cross = [&](int cut, const std::vector<int>& around) {
      for (const int other : around) __builtin_prefetch(rays_[other].head.data());
      for (const int other : around) {
        classify(other);
        if (products_[other].first > 0) push(cut_.births, Birth{-1, other, cut, 0, 0});
      }
    };
    const Index longest_walk = small_cut + (incidence_.slot_count() / small_cut_divisor);
    Index next = 0;
    const auto dimension = static_cast<int>(pointed_dimension());
    while (next < std::min(std::ssize(cut_.removed), longest_walk)) {
      const Index end = std::min(std::ssize(cut_.removed), longest_walk);
      layer_.assign(cut_.removed.begin() + next, cut_.removed.begin() + end);  // `cross` adds more
      if (std::ranges::any_of(layer_, [&](int ray) { return is_dear(ray); })) break;
      walk_.run(incidence_, dimension, layer_, incidence_.alive_bits(), checkpoint_, cross);
      next = end;
    }
    if (next < std::ssize(cut_.removed)) {
      const Incidence::Bits kept = classify_all();
      walk_.run(incidence_, dimension, std::span(cut_.removed).subspan(next), kept, checkpoint_,
                cross);
    }
    create_rays();
    for (const int ray : on_hyperplane_) incidence_.link(ray, cut_.constraint);
    incidence_.remove_rays(cut_.removed);
  }

  /// Whether a search for all neighbours of `ray` takes longer than a look at all rays.
  [[nodiscard]] bool is_dear(int ray) const {
    return dimension_ >= EdgeWalk::many_dimensions &&
           incidence_.search_work(ray) > dear_search * dimension_;
  }

  /// Returns the rays that lie strictly inside.
  Incidence::Bits classify_all() {
    Incidence::Bits inside(incidence_.alive_bits().size());
    const std::vector<int> rays = incidence_.rays();
    const auto is_new = [this](int ray) { return classified_for_[ray] != cut_.constraint; };
    run_in_batches(crew(), rays.size(), products_per_job, [&](std::size_t k) {
      if (is_new(rays[k])) products_[rays[k]] = rays_[rays[k]].product(normals_.back());
    });
    for (const int ray : rays) {
      if (is_new(ray)) judge(ray);
      if (products_[ray].first > 0) inside[ray / Incidence::signature_bits] |= Incidence::bit(ray);
    }
    return inside;
  }

  void classify(int ray) {
    if (classified_for_[ray] == cut_.constraint) return;
    products_[ray] = rays_[ray].product(normals_.back());
    judge(ray);
  }

  /// Decides the side of a ray whose product is computed.
  void judge(int ray) {
    classified_for_[ray] = cut_.constraint;
    Scalar& product = products_[ray].first;
    if (!by_terms_ && !precise_ && is_close_call(product)) {
      refresh(ray);
      product = dot(normals_.back(), rays_[ray].head);
      close_calls_ = close_calls_ || is_close_call(product);
    }
    if (is_zero(product, ray)) {
      product = 0;
      on_hyperplane_.push_back(ray);
    } else if (product < 0) {
      push(cut_.removed, ray);
    }
  }

  [[nodiscard]] bool is_zero(const Scalar& product, int ray) const {
    if (precise_) return magnitude(product) <= geometry_tolerance::precise_incidence;
    return magnitude(product) <= tolerance_ &&
           (!by_terms_ ||
            magnitude(product) <= tolerance_ * size_of_product(normals_.back(), rays_[ray].head));
  }

  [[nodiscard]] bool is_close_call(const Scalar& product) const {
    if constexpr (Exact<Scalar>) {
      return false;
    } else {
      return std::abs(product) * common_tolerance::close_call > tolerance_ &&
             std::abs(product) < tolerance_ * common_tolerance::close_call;
    }
  }

  /// Removes drift by projecting a ray back onto the constraints that it lies on. If those are
  /// nearly dependent, the projection can move it far, and out of the cone. The ray is then left as
  /// it is.
  void refresh(int ray) {
    VectorList<Scalar> normals;
    for (const int on : incidence_.constraints_of(ray)) normals.push_back(normals_[on]);
    const Subspace<Scalar> span(std::move(normals), tolerance_, pointed_dimension() - 1);
    Vector<Scalar> projected = span.residual(rays_[ray].head);
    if (max_norm<Scalar>(projected - rays_[ray].head) <= tolerance_ * common_tolerance::close_call)
      rays_[ray].head = std::move(projected);
  }

  /// One thread links the new rays, while another computes them.
  void create_rays() {
    for (Birth& birth : cut_.births) birth.ray = incidence_.add_ray();
    make_room();
    const auto link = [this] {
      for (const Birth& birth : cut_.births)
        incidence_.link_between(birth.ray, birth.kept, birth.cut, cut_.constraint);
    };
    const auto compute = [this] {
      for (Birth& birth : cut_.births) {
        const Scalar size = rays_[birth.ray].eliminate(rays_[birth.kept], products_[birth.kept],
                                                       rays_[birth.cut], products_[birth.cut]);
        birth.kept_share = -products_[birth.cut].first / size;
        birth.cut_share = products_[birth.kept].first / size;
      }
    };
    run_both(cut_.births.size() >= least_shared_births ? crew() : nullptr, link, compute);
  }

  void make_room() {
    const auto slots = static_cast<std::size_t>(incidence_.slot_count());
    rays_.resize(slots);
    products_.resize(slots);
    classified_for_.resize(slots, -1);
  }

  Index dimension_;
  Scalar tolerance_;
  Checkpoint checkpoint_;
  VectorList<Scalar> normals_;
  std::vector<Generator> rays_, lines_;
  Incidence incidence_;
  EdgeWalk walk_;
  Cut cut_;
  std::vector<Product> products_;  // with the newest normal, where classified_for_ says so
  std::vector<int> classified_for_;
  std::vector<int> on_hyperplane_, layer_;
  bool close_calls_ = false, by_terms_ = false, precise_ = false;
};

}  // namespace recone::detail
