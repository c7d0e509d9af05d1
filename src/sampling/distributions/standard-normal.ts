// Coefficients from M. J. Wichura, "Algorithm AS 241: The percentage points of the normal distribution",
// Applied Statistics 37 (1988). Each tail has a numerator and a denominator of degree 7, constant term first.
const NEAR_TAIL = new Float64Array([
  1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
  0.2417807251774506, 0.022723844989269184, 0.0007745450142783414, 1, 2.053191626637759, 1.6763848301838038,
  0.6897673349851, 0.14810397642748008, 0.015198666563616457, 0.0005475938084995345, 1.0507500716444169e-9,
]);
const FAR_TAIL = new Float64Array([
  6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
  0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7, 1, 0.599832206555888,
  0.1369298809227358, 0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-5,
  1.421511758316446e-7, 2.0442631033899397e-15,
]);

function rational(c: Float64Array, x: number): number {
  const above = c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * (c[5] + x * (c[6] + x * c[7]))))));
  const below =
    c[8] + x * (c[9] + x * (c[10] + x * (c[11] + x * (c[12] + x * (c[13] + x * (c[14] + x * c[15]))))));
  return above / below;
}

/** Entries are taken this many at a time. Those in the tails are set aside, which spares a branch that nothing can predict. */
const AT_ONCE = 1024;
const [tailRows, tailEntries] = [new Int32Array(AT_ONCE), new Float64Array(AT_ONCE)];

/** Gives the number of entries that it set aside. */
function toCentralQuantiles(column: Float64Array, from: number, to: number): number {
  let tails = 0;
  for (let i = from; i < to; i++) {
    const entry = column[i];
    const offset = Math.abs(entry) - 0.5;
    tailRows[tails] = i;
    tailEntries[tails] = entry;
    tails += +(Math.abs(offset) > 0.425);
    const x = 0.180625 - offset * offset;
    // Literals stay in registers, while entries of an array would be checked at every use.
    let above = 33430.57558358813 + x * 2509.0809287301227;
    above = 13731.69376550946 + x * (45921.95393154987 + x * (67265.7709270087 + x * above));
    above = 3.3871328727963665 + x * (133.14166789178438 + x * (1971.5909503065513 + x * above));
    let below = 28729.085735721943 + x * 5226.495278852854;
    below = 5394.196021424751 + x * (21213.794301586597 + x * (39307.89580009271 + x * below));
    below = 1 + x * (42.31333070160091 + x * (687.1870074920579 + x * below));
    column[i] = (entry < 0 ? -offset : offset) * (above / below);
  }
  return tails;
}

function toTailQuantiles(column: Float64Array, tails: number): void {
  for (let k = 0; k < tails; k++) {
    const entry = tailEntries[k];
    const p = Math.abs(entry);
    const depth = Math.sqrt(-Math.log(Math.min(p, 1 - p)));
    const size = depth <= 5 ? rational(NEAR_TAIL, depth - 1.6) : rational(FAR_TAIL, depth - 5);
    column[tailRows[k]] = entry < 0 === p < 0.5 ? size : -size;
  }
}

/** Replaces each p by Φ⁻¹(p). A negative entry −q stands for 1 − q, which would round if q is tiny. */
export function toNormalQuantiles(column: Float64Array, count: number): void {
  for (let from = 0; from < count; from += AT_ONCE)
    toTailQuantiles(column, toCentralQuantiles(column, from, Math.min(from + AT_ONCE, count)));
}

function density(z: number): number {
  return Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
}

/** Mills' ratio Q(z) / φ(z) for z ≥ 1, by Laplace's continued fraction 1/(z + 1/(z + 2/(z + …))). */
export function millsRatio(z: number): number {
  let denominator = z;
  for (let k = 12 + Math.ceil(500 / (z * z)); k > 0; k--) denominator = z + k / denominator;
  return 1 / denominator;
}

/** Q(z) = 1 − Φ(z), with a small relative error however small it is. */
export function upperTail(z: number): number {
  if (z >= 1) return density(z) * millsRatio(z);
  if (z <= -1) return 1 - upperTail(-z);

  // Φ(z) − ½ = φ(z) (z + z³/3 + z⁵/(3·5) + …)
  let series = 1;
  for (let k = 35; k > 1; k -= 2) series = 1 + (series * z * z) / k;
  return 0.5 - density(z) * z * series;
}

const NODES_PER_UNIT = 64;
/** Beyond this, Φ is within 2⁻⁵³ of 0 or 1. */
const LAST_NODE = 8.25;
const TAYLOR_TERMS = 9;

/** Gives Φ, to about 14 digits and within ±8.25, much faster than `upperTail`: a series about the nearest node. */
export function tabulatedNormalCdf(): (z: number) => number {
  const nodes = Float64Array.from({ length: LAST_NODE * NODES_PER_UNIT + 1 }, (_, k) => k / NODES_PER_UNIT);
  const [tails, densities] = [nodes.map(upperTail), nodes.map(density)];
  const inverses = Float64Array.from({ length: TAYLOR_TERMS + 1 }, (_, k) => 1 / k);
  return (z) => {
    const distance = Math.min(Math.abs(z), LAST_NODE);
    const node = Math.round(distance * NODES_PER_UNIT);
    const a = nodes[node];
    const h = distance - a;
    // φ(a + h) / φ(a) = Σ tₖ, with k tₖ = −h (a tₖ₋₁ + h tₖ₋₂), and its mean over [0, h] is Σ tₖ / (k + 1).
    let mean = 1;
    for (let k = 1, term = 1, before = 0; k < TAYLOR_TERMS; k++) {
      const next = -h * (a * term + h * before) * inverses[k];
      before = term;
      term = next;
      mean += term * inverses[k + 1];
    }
    const tail = tails[node] - densities[node] * h * mean;
    return z < 0 ? tail : 1 - tail;
  };
}
