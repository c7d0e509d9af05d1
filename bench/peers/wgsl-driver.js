import { serve } from "../compare/driver.js";
import { prepareHandWritten } from "./wgsl.js";

await serve(({ adapter }, members) => prepareHandWritten(adapter, members));
