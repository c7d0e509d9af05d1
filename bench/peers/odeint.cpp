// A double-pendulum ensemble in Boost.odeint, with OpenMP over the members.
// Usage: odeint MEMBERS TOLERANCE FORM. Writes doubles to stdout: the seconds taken, then x2 and y2.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

namespace odeint = boost::numeric::odeint;
constexpr double g = 9.81, end = 1, angle2 = 1.5;

// Unit masses and lengths. The multipliers come from the acceleration-level equation.
struct Cartesian {
  using State = std::array<double, 8>;
  static State start(double a) {
    return {std::sin(a), -std::cos(a), std::sin(a) + std::sin(angle2), -std::cos(a) - std::cos(angle2), 0, 0, 0, 0};
  }
  static std::array<double, 2> tip(const State& s) { return {s[2], s[3]}; }
  void operator()(const State& s, State& rate, double) const {
    const double dx = s[2] - s[0], dy = s[3] - s[1], du = s[6] - s[4], dv = s[7] - s[5];
    const double a = s[0] * s[0] + s[1] * s[1], b = -(s[0] * dx + s[1] * dy), c = 2 * (dx * dx + dy * dy);
    const double r1 = s[4] * s[4] + s[5] * s[5] - g * s[1], r2 = du * du + dv * dv;
    const double inverse = 1 / (a * c - b * b);
    const double l1 = (c * r1 - b * r2) * inverse, l2 = (a * r2 - b * r1) * inverse;
    rate = {s[4], s[5], s[6], s[7], l2 * dx - l1 * s[0], l2 * dy - l1 * s[1] - g, -l2 * dx, -l2 * dy - g};
  }
};

template <class Real>
struct Angles {
  using State = std::array<Real, 4>;
  static State start(double a) { return {a, angle2, 0, 0}; }
  static std::array<double, 2> tip(const State& s) {
    return {double(std::sin(s[0]) + std::sin(s[1])), double(-std::cos(s[0]) - std::cos(s[1]))};
  }
  void operator()(const State& s, State& rate, Real) const {
    const Real s1 = std::sin(s[0]), c1 = std::cos(s[0]), s2 = std::sin(s[1]), c2 = std::cos(s[1]);
    const Real sine = s1 * c2 - c1 * s2, cosine = c1 * c2 + s1 * s2, inverse = 1 / (2 - cosine * cosine);
    const Real f1 = -sine * s[3] * s[3] - 2 * g * s1, f2 = sine * s[2] * s[2] - g * s2;
    rate = {s[2], s[3], (f1 - cosine * f2) * inverse, (2 * f2 - cosine * f1) * inverse};
  }
};

template <class System, class Stepper>
void solve(int members, double tolerance) {
  using Real = typename Stepper::value_type;
  std::vector<double> out(1 + 2 * members);
  const auto started = std::chrono::steady_clock::now();
#pragma omp parallel for schedule(dynamic, 64)
  for (int i = 0; i < members; i++) {
    auto state = System::start(0.5 + 1.5 * i / (members - 1));
    odeint::integrate_adaptive(odeint::make_controlled<Stepper>(tolerance, tolerance), System(), state, Real(0), Real(end), Real(0.01));
    const auto [x, y] = System::tip(state);
    out[1 + i] = x;
    out[1 + members + i] = y;
  }
  out[0] = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  std::fwrite(out.data(), sizeof(double), out.size(), stdout);
}

int main(int, char** argv) {
  const std::string form = argv[3];
  const int members = std::stoi(argv[1]);
  const double tolerance = std::stod(argv[2]);
  using Exact = Angles<long double>;
  if (form == "cartesian") solve<Cartesian, odeint::runge_kutta_dopri5<Cartesian::State>>(members, tolerance);
  if (form == "angles") solve<Angles<double>, odeint::runge_kutta_dopri5<Angles<double>::State>>(members, tolerance);
  if (form == "reference") solve<Exact, odeint::runge_kutta_fehlberg78<Exact::State, long double>>(members, tolerance);
}
