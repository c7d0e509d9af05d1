import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of the libraries whose code is in the bundle. */
export const notices = {
  name: "notices",
  generateBundle(_, files) {
    const modules = Object.values(files).flatMap((file) => file.moduleIds ?? []);
    const packages = new Set(
      modules.flatMap((id) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? []),
    );
    const texts = [...packages]
      .filter((folder) => existsSync(folder))
      .sort()
      .map((folder) => {
        const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
        const legal = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
        return [
          `${name} ${version} (${license})`,
          ...legal.map((file) => readFileSync(join(folder, file), "utf8")),
        ].join("\n\n");
      });
    this.emitFile({ type: "asset", fileName: "NOTICES.txt", source: texts.join(`\n${"-".repeat(80)}\n`) });
  },
};
