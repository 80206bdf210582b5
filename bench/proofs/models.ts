/** Small models whose proofs use every rule between them, each with its optimum, worked out by hand. */
export const MODELS: Record<string, { source: string; optimum: number }> = {
  quartic: { source: "var x >= -3, <= 3; minimize f: x^4 - 2*x^2 + 3;", optimum: 2 },
  mean: {
    source: `var x >= 0, <= 10, integer; var y >= 0, <= 10, integer; var z binary;
      maximize f: sqrt(x)*sqrt(y) - 0.2*x - 0.2*y + z;`,
    optimum: 7,
  },
  knapsack: {
    source: `var x {1..4} binary; maximize f: 8*x[1] + 11*x[2] + 6*x[3] + 4*x[4];
      c: 5*x[1] + 7*x[2] + 4*x[3] + 3*x[4] <= 14;`,
    optimum: 21,
  },
  free: {
    source: "var x; var y; minimize f: x + 2*y; a: x + 3*y >= 7; b: 3*x + 5*y >= 17;",
    optimum: 6,
  },
  circle: {
    source: "var x; var y; maximize f: x*y; c: x^2 + y^2 = 2;",
    optimum: 1,
  },
  waves: {
    source:
      "var x >= -4, <= 4; var y >= -2, <= 2; minimize f: sin(x) + cos(x) + y^3 - 3*y; c: tanh(y) >= 0;",
    optimum: -Math.SQRT2 - 2,
  },
  kinks: {
    source: `var x >= -3, <= 3; var y >= -3, <= 3;
      minimize f: max(x - 1, -x) + abs(y - 0.5) + (if x > 2 then -1 else 0) - floor(y) / 4;`,
    optimum: -0.5,
  },
  whole: {
    source: "var n integer >= -9, <= 9; var x >= 0, <= 1; minimize f: exp(n) - 5*n + (n - x)^2;",
    optimum: Math.E - 5,
  },
  cycle: {
    source: `var x {0..4} >= 0, <= 1;
      maximize f: sum {i in 0..4} (x[i] + x[(i + 1) mod 5] - 2 * x[i] * x[(i + 1) mod 5]);`,
    optimum: 4,
  },
  turn: {
    source: `var u {1..2}; var v {1..2}; short: u[1]^2 + u[2]^2 <= 1; brief: v[1]^2 + v[2]^2 <= 1;
      maximize f: u[1]*v[1] + u[2]*v[2] + 2*u[1]*v[2] - 2*u[2]*v[1];`,
    optimum: Math.sqrt(5),
  },
  blend: {
    source: `var p {1..2} >= 0, <= 1; var y >= 0, <= 10; maximize f: 3*p[1]*y + 2*p[2]*y - y^2;
      whole: p[1] + p[2] = 1; thin: p[1]*y + 2*p[2]*y <= 9;`,
    optimum: 2.25,
  },
  simplex: {
    source: `var x {1..3} >= 0, <= 1; maximize f: x[1]*x[2] + x[2]*x[3] + x[1]*x[3] - sum {i in 1..3} x[i]^2 / 2;
      c: x[1] + x[2] + x[3] <= 1;`,
    optimum: 1 / 6,
  },
  can: {
    source: `var r >= 0.1, <= 10; var h >= 0.1, <= 10; minimize f: r^2 + r*h + r*log(r) - r + 1;
      c: r^2 * h >= 2;`,
    optimum: 3,
  },
  twice: {
    source: `var x >= 0, <= 2; var y >= 0, <= 2; minimize f: x + 1;
      a: x^2 + y^2 = 3; b: 3 * y^2 + 3 * x^2 = 9; c: x = y;`,
    optimum: 1 + Math.sqrt(1.5),
  },
  apart: {
    source:
      "var x >= -9, <= 9; var y >= -9, <= 9; minimize f: x; a: x*y >= 1; b: (x - y)^2 + 4*x*y <= 3;",
    optimum: Infinity,
  },
};
