// Convex hulls, built one point at a time.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/cone.hpp"
#include "recone/geometry/merged_facets.hpp"
#include "recone/geometry/polyhedron.hpp"

namespace recone {

namespace detail {

/// The convex hull of points and directions, built as the cone of its valid inequalities:
/// all (w, t) with wᵀy + t ≥ 0 at each point y and wᵀd ≥ 0 for each direction d. The extreme rays
/// of that cone are the facets. It is computed in the frame (y − origin) / units.
template <Number Scalar>
class Hull {
 public:
  using Cut = typename DoubleDescription<Scalar>::Cut;

  /// The polyhedron, and for each of its points and rays the constraint that it came from.
  struct Result {
    Polyhedron<Scalar> polyhedron;
    std::vector<int> point_sources, ray_sources;
    /// The inequalities that absorbed others, each with the slack of its farthest point. The
    /// polyhedron may be that much smaller there than the hull.
    std::vector<std::pair<Vector<Scalar>, double>> merges{};
  };

  Hull(Vector<Scalar> origin, Vector<Scalar> units, Checkpoint checkpoint,
       double tolerance = geometry_tolerance::incidence)
      : origin_(std::move(origin)),
        units_(std::move(units)),
        scales_(reciprocals(units_)),
        description_(units_.size() + 1, checkpoint, tolerance) {}

  /// Call before anything is added. It builds the exact hull of the rounded points, and applies the
  /// tolerance only in `cuts` and `result`. There the tolerance is relative to the size of each
  /// coordinate plus its entry of `least_sizes`. The origin should be 0, since subtracting any
  /// other adds rounding.
  void compute_precisely(const Vector<Scalar>& least_sizes) {
    least_sizes_ = times_each(least_sizes, scales_);
    description_.compute_precisely();
  }

  [[nodiscard]] bool is_precise() const { return description_.is_precise(); }

  /// Whether y, in the frame, violates the inequality `a` by more than the tolerance.
  [[nodiscard]] bool cuts(const Vector<Scalar>& a, const Vector<Scalar>& y) const {
    const Scalar size = is_precise() ? terms(a, y) : description_.size_of_product(a, y);
    return dot(a, y) < -description_.tolerance() * size;
  }

  /// `beyond` is a facet, if one is known, that the point lies beyond.
  const Cut& add_point(const Vector<Scalar>& y, std::optional<int> beyond = std::nullopt) {
    given_.push_back(y);
    return description_.add(homogeneous(y), beyond);
  }

  /// Adds points and directions in a well-conditioned order.
  void add_all(const VectorList<Scalar>& points, const VectorList<Scalar>& rays,
               const VectorList<Scalar>& lines) {
    for (const Vector<Scalar>& line : lines) description_.add_equation(at_infinity(line));
    VectorList<Scalar> normals;
    for (const Vector<Scalar>& y : points) normals.push_back(homogeneous(y));
    for (const Vector<Scalar>& ray : rays) normals.push_back(at_infinity(ray));
    std::vector<int> constraints;
    add_halfspaces(description_, normals, constraints);
    given_.resize(description_.incidence().constraint_count());
    for (std::size_t i = 0; i < points.size(); ++i) given_[constraints[i]] = points[i];
  }

  [[nodiscard]] DoubleDescription<Scalar>& description() { return description_; }
  [[nodiscard]] const DoubleDescription<Scalar>& description() const { return description_; }
  [[nodiscard]] const Vector<Scalar>& origin() const { return origin_; }
  [[nodiscard]] const Vector<Scalar>& units() const { return units_; }
  [[nodiscard]] bool is_point(int constraint) const { return given_[constraint].size() > 0; }
  [[nodiscard]] const Vector<Scalar>& point(int constraint) const { return given_[constraint]; }

  /// The point in the frame, with a last coordinate 1.
  [[nodiscard]] Vector<Scalar> homogeneous(const Vector<Scalar>& y) const {
    Vector<Scalar> in_frame = extended(y, 1);
    for (Index i = 0; i < y.size(); ++i) in_frame[i] = (y[i] - origin_[i]) * scales_[i];
    return in_frame;
  }

  /// The w of an inequality (w, t), in the caller's coordinates: wᵀ(y − origin) + t ≥ 0.
  [[nodiscard]] Vector<Scalar> normal(const Vector<Scalar>& inequality) const {
    return times_each(first_entries(inequality, units_.size()), scales_);
  }

  /// A point on the facet that a ray of the description stands for; none for the facet at infinity.
  [[nodiscard]] const Vector<Scalar>* point_on(int ray) const {
    const std::vector<int>& on = description_.incidence().constraints_of(ray);
    const auto found = std::find_if(on.rbegin(), on.rend(), [this](int k) { return is_point(k); });
    return found == on.rend() ? nullptr : &given_[*found];
  }

  /// The hull, moved by `offset` if one is given.
  [[nodiscard]] Result result(Checkpoint checkpoint, const Vector<Scalar>& offset = {}) const {
    const Incidence& incidence = description_.incidence();
    if (!is_precise()) return result_of(incidence, incidence.rays(), checkpoint, offset);
    const auto is_near = [this](int ray, int constraint) {
      const Vector<Scalar>&a = description_.ray(ray), &y = description_.normal(constraint);
      return magnitude(dot(a, y)) <= description_.tolerance() * terms(a, y);
    };
    const std::optional<MergedFacets> merged =
        merge_facets(incidence, static_cast<int>(description_.pointed_dimension()), is_near,
                     description_.crew(), checkpoint);
    if (!merged) return result_of(incidence, incidence.rays(), checkpoint, offset);
    Result result = result_of(merged->incidence, merged->rays, checkpoint, offset);
    for (const int ray : merged->rays) {
      const std::vector<int>& on = merged->incidence.constraints_of(ray);
      if (on.size() == incidence.constraints_of(ray).size()) continue;
      auto& [a, slack] = result.merges.emplace_back(description_.ray(ray), 0);
      for (const int k : on) {
        const Vector<Scalar>& y = description_.normal(k);
        if (is_point(k)) slack = std::max(slack, to_double<Scalar>(dot(a, y) / y[units_.size()]));
      }
    }
    return result;
  }

 private:
  /// The size of the terms of aᵀy, where y is a multiple of a point or a direction in the frame.
  [[nodiscard]] Scalar terms(const Vector<Scalar>& a, const Vector<Scalar>& y) const {
    const Index q = units_.size();
    Scalar sum = magnitude(a[q]) * y[q];
    for (Index i = 0; i < q; ++i) {
      const Scalar least =
          y[q] > 0 ? y[q] * least_sizes_[i] : Scalar(geometry_tolerance::least_spread);
      sum += magnitude(a[i]) * (magnitude(y[i]) + least);
    }
    return sum;
  }

  /// A precise hull compares points relative to their own size, so it sorts them that way too.
  [[nodiscard]] Vector<Scalar> sorting_key(Vector<Scalar> y) const {
    for (Index i = 0; is_precise() && i < units_.size(); ++i)
      y[i] =
          std::asinh(to_double<Scalar>(y[i] / least_sizes_[i])) / geometry_tolerance::least_spread;
    return y;
  }

  [[nodiscard]] Result result_of(const Incidence& incidence, std::vector<int> facets,
                                 Checkpoint checkpoint, const Vector<Scalar>& offset) const {
    const Index q = units_.size();
    const Subspace<Scalar> lineality = description_.equations();
    Result result;
    VectorList<Scalar> point_keys;
    VectorList<Scalar> rays;
    for (const int constraint : incidence.facets(checkpoint)) {
      if (is_point(constraint)) {
        result.point_sources.push_back(constraint);
        point_keys.push_back(sorting_key(lineality.residual(homogeneous(given_[constraint]))));
      } else {
        result.ray_sources.push_back(constraint);
        rays.push_back(direction(lineality.residual(description_.normal(constraint))));
      }
    }
    VectorList<Scalar> points;
    for (const int constraint : result.point_sources) points.push_back(given_[constraint]);
    reorder(canonical_order(point_keys), points, result.point_sources);
    reorder(canonical_order(rays), rays, result.ray_sources);
    VectorList<Scalar> lines = lineality.echelon_basis();
    for (Vector<Scalar>& line : lines) line = direction(line);

    PolyhedronData<Scalar> data{as_columns(points, q), as_columns(rays, q), as_columns(lines, q)};
    if (!points.empty()) describe_facets(data, result, incidence, std::move(facets), checkpoint);
    if (offset.size() > 0) translate(data, offset);
    result.polyhedron = Polyhedron<Scalar>(std::move(data));
    return result;
  }

  [[nodiscard]] Vector<Scalar> at_infinity(const Vector<Scalar>& d) const {
    return extended(times_each(d, scales_), 0);
  }

  [[nodiscard]] Vector<Scalar> direction(const Vector<Scalar>& in_frame) const {
    return shown_direction(first_entries(in_frame, units_.size()), units_);
  }

  static void translate(PolyhedronData<Scalar>& data, const Vector<Scalar>& offset) {
    for (Index j = 0; j < data.points.cols(); ++j) {
      for (Index i = 0; i < offset.size(); ++i) data.points(i, j) += offset[i];
    }
    for (auto* list : {&data.facets, &data.equations}) {
      for (Facet<Scalar>& facet : *list) facet.offset += dot(facet.normal, offset);
    }
  }

  static void reorder(const std::vector<Index>& order, VectorList<Scalar>& vectors,
                      std::vector<int>& sources) {
    VectorList<Scalar> old_vectors = std::exchange(vectors, {});
    const std::vector<int> old_sources = std::exchange(sources, {});
    for (const Index i : order) {
      vectors.push_back(std::move(old_vectors[i]));
      sources.push_back(old_sources[i]);
    }
  }

  void describe_facets(PolyhedronData<Scalar>& data, const Result& result,
                       const Incidence& incidence, std::vector<int> finite,
                       Checkpoint checkpoint) const {
    const Index q = units_.size();
    const Vector<Scalar>& any_point = given_[result.point_sources.front()];
    VectorList<Scalar> flat;
    for (const auto& line : description_.lines()) flat.push_back(first_entries(line, q));
    const Subspace<Scalar> across(flat, 0, std::ssize(flat));
    for (const Vector<Scalar>& a : across.echelon_basis()) {
      const Vector<Scalar> w = shown_direction(a, scales_);
      data.equations.push_back({w, dot(w, any_point)});
    }

    std::erase_if(finite, [this](int ray) { return point_on(ray) == nullptr; });
    constexpr std::size_t batch = 128;
    VectorList<Scalar> normals(finite.size());
    std::vector<Scalar> offsets(incidence.slot_count());
    run_in_batches(description_.crew(), finite.size(), batch, [&](std::size_t k) {
      checkpoint.now_and_then(k + 1);
      const int ray = finite[k];
      normals[k] =
          shown_direction(across.residual(first_entries(description_.ray(ray), q)), scales_);
      offsets[ray] = dot(normals[k], *point_on(ray));
    });
    reorder(canonical_order(normals), normals, finite);
    data.facets.resize(finite.size());
    for (std::size_t k = 0; k < finite.size(); ++k) {
      data.facets[k].offset = offsets[finite[k]];
      data.facets[k].normal = std::move(normals[k]);
    }
    const auto mark = [&](const std::vector<int>& sources, auto list) {
      std::vector<int> counts(incidence.slot_count());
      for (const int constraint : sources) {
        incidence.for_each_ray_on(constraint, [&](int ray) { ++counts[ray]; });
      }
      std::vector<Index*> ends(counts.size());
      for (std::size_t k = 0; k < finite.size(); ++k) {
        checkpoint.now_and_then(k + 1);
        (data.facets[k].*list).resize(counts[finite[k]]);
        ends[finite[k]] = (data.facets[k].*list).data();
      }
      for (Index column = 0; column < std::ssize(sources); ++column) {
        checkpoint(incidence.count_on(sources[column]));
        incidence.for_each_ray_on(sources[column], [&](int ray) {
          if (ends[ray] != nullptr) *ends[ray]++ = column;
        });
      }
    };
    run_both(
        finite.size() > batch ? description_.crew() : nullptr,
        [&] { mark(result.point_sources, &Facet<Scalar>::points); },
        [&] { mark(result.ray_sources, &Facet<Scalar>::rays); });
  }

  Vector<Scalar> origin_, units_, scales_;
  Vector<Scalar> least_sizes_;  // in the frame; empty unless the hull is precise
  DoubleDescription<Scalar> description_;
  VectorList<Scalar> given_;  // for each constraint its point, or nothing for a direction
};

/// The largest distance of each coordinate of `points` from that of the first point. It is at least
/// `least_spread` times the size of the coordinate.
template <Number Scalar>
std::vector<double> spread_of(const VectorList<Scalar>& points) {
  std::vector<double> spread(points.front().size());
  for (const Vector<Scalar>& y : points) {
    for (Index i = 0; i < y.size(); ++i) {
      const double own = to_double(y[i]);
      spread[i] = std::max({spread[i], std::abs(own - to_double(points.front()[i])),
                            std::abs(own) * geometry_tolerance::least_spread});
    }
  }
  return spread;
}

/// Units in which each coordinate of `points` spreads by about 1. One that is only rounding noise
/// relative to the others is not magnified.
template <Number Scalar>
Vector<Scalar> units_of_spread(const VectorList<Scalar>& points) {
  const std::vector<double> spread = spread_of(points);
  const double widest = *std::max_element(spread.begin(), spread.end());
  Vector<Scalar> units = filled<Scalar>(std::ssize(spread), 1);
  for (Index i = 0; i < units.size() && widest > 0; ++i) {
    const bool noise = spread[i] <= widest * common_tolerance::rounding;
    units[i] = Equilibration::power_of_two(std::log2(noise ? widest : spread[i]));
  }
  return units;
}

/// The multiple of `units` in which `points` have a range of about 1. They were computed in
/// `units`.
template <Number Scalar>
Vector<Scalar> units_of_spread(const VectorList<Scalar>& points, const Vector<Scalar>& units) {
  const std::vector<double> spread = spread_of(points);
  double factor = geometry_tolerance::least_spread;
  for (Index i = 0; i < units.size(); ++i)
    factor = std::max(factor, spread[i] / to_double(units[i]));
  return times(units, Equilibration::power_of_two(std::log2(factor)));
}

/// conv(points) + cone(rays) + span(lines), for at least one point. It is computed in `units`.
template <Number Scalar>
Polyhedron<Scalar> hull_of(const VectorList<Scalar>& points, const VectorList<Scalar>& rays,
                           const VectorList<Scalar>& lines, Vector<Scalar> units,
                           Checkpoint checkpoint) {
  Hull<Scalar> hull(points.front(), std::move(units), checkpoint);
  hull.add_all(points, rays, lines);
  return hull.result(checkpoint).polyhedron;
}

}  // namespace detail

/// conv(points) + cone(rays) + span(lines), from their columns.
template <Number Scalar>
Polyhedron<Scalar> convex_hull(const Matrix<Scalar>& points, const Matrix<Scalar>& rays = {},
                               const Matrix<Scalar>& lines = {}) {
  const Index q = points.rows();
  if (rays.cols() > 0) detail::require_size("rays", "rows", rays.rows(), q);
  if (lines.cols() > 0) detail::require_size("lines", "rows", lines.rows(), q);
  detail::require_finite("points", points);
  detail::require_finite("rays", rays);
  detail::require_finite("lines", lines);
  if (points.cols() == 0 || q == 0) return Polyhedron<Scalar>({points});
  const auto list = detail::columns_of(points);
  return detail::hull_of(list, detail::columns_of(rays), detail::columns_of(lines),
                         detail::units_of_spread(list), detail::Checkpoint::never());
}

}  // namespace recone
