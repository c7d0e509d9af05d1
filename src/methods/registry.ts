import { GENERALIZED_ALPHA } from "./alpha/generalized-alpha.js";
import { HHT } from "./alpha/hht.js";
import { HHT_EULER_PARAMETERS } from "./alpha/hht-euler-parameters.js";
import { MELGDAE } from "./dae/melgdae.js";
import { EULER, HEUN, RK4 } from "./explicit/classical.js";
import { DORMAND_PRINCE } from "./explicit/dormand-prince.js";
import { DOP853 } from "./explicit/dormand-prince-8.js";
import { halfExplicit } from "./explicit/half-explicit.js";
import { HERK2, HERK3, HERK4, HERK5 } from "./explicit/half-explicit-tableaux.js";
import { rungeKutta } from "./explicit/runge-kutta.js";
import type { Tableau } from "./explicit/tableau.js";
import { TSITOURAS } from "./explicit/tsitouras.js";
import { GAUSS4 } from "./implicit/gauss4.js";
import { RADAU5 } from "./implicit/radau5.js";
import { LINEAR_METHODS } from "./linear/methods.js";
import type { Method } from "./method.js";
import { SDIRK4, TRAPEZOIDAL } from "./partitioned/partitioned.js";
import { PSRM } from "./regularization/psrm.js";
import { SRM } from "./regularization/srm.js";
import { QR_CONTINUOUS, QR_DISCRETE } from "./spectrum/qr.js";
import { servingStrangenessFree } from "./strangeness-free/serving.js";
import { TANGENT_SDIRK54, TANGENT_TRAPEZOIDAL } from "./tangent/tangent-implicit.js";
import { TANGENT_RK4 } from "./tangent/tangent-rk4.js";
import { THREE_FIELD } from "./three-field/three-field.js";

const explicit = (name: string, summary: string, tableau: Tableau): Method =>
  servingStrangenessFree(rungeKutta(name, summary, tableau), tableau);

export const METHODS: readonly Method[] = [
  halfExplicit("herk2", "Half-explicit Runge-Kutta, two stages", HERK2),
  halfExplicit("herk3", "Half-explicit Runge-Kutta, three stages", HERK3),
  halfExplicit("herk4", "Half-explicit Runge-Kutta, the widest stability", HERK4),
  halfExplicit("herk5", "Half-explicit Dormand-Prince; default for mechanisms", HERK5),
  explicit("euler", "Forward Euler", EULER),
  explicit("heun", "Heun's explicit trapezoidal rule", HEUN),
  explicit("rk4", "Classical Runge-Kutta", RK4),
  explicit("dopri5", "Dormand-Prince 5(4)", DORMAND_PRINCE),
  explicit("tsit5", "Tsitouras 5(4); default for ODEs", TSITOURAS),
  rungeKutta("dop853", "Dormand-Prince 8(5, 3), for tight tolerances", DOP853),
  SRM,
  PSRM,
  TANGENT_RK4,
  RADAU5,
  GAUSS4,
  GENERALIZED_ALPHA,
  HHT,
  HHT_EULER_PARAMETERS,
  SDIRK4,
  TRAPEZOIDAL,
  TANGENT_SDIRK54,
  TANGENT_TRAPEZOIDAL,
  THREE_FIELD,
  MELGDAE,
  ...LINEAR_METHODS,
  QR_CONTINUOUS,
  QR_DISCRETE,
];
