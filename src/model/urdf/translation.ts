// What the parts of a translation share.
import { Place } from "../../input/place.js";
import type { UrdfModel } from "./model.js";
import type { Names } from "./names.js";
import type { Notes } from "./notes.js";
import type { Written } from "./robot.js";
import type { Tree } from "./tree.js";

/** One section of the model, such as `joints`, which knows where each entry came from. */
export class Section<Entry> {
  readonly entries = new Map<string, Entry>();
  private readonly places: Record<string, Place> = {};

  constructor(
    private readonly key: string,
    /** The user's own section. */
    private readonly given: Readonly<Record<string, unknown>> = {},
    private readonly model: Place,
  ) {}

  /** A mistake in the entry is reported at `place`. */
  set(name: string, entry: Entry, place: Place): void {
    this.entries.set(name, entry);
    this.places[name] = place;
  }

  /** An entry of one value, which gives way to the user's of the same name. */
  offer(name: string, entry: Entry, { where }: Pick<Written<unknown>, "where">): void {
    if (!Object.hasOwn(this.given, name)) this.set(name, entry, new Place(() => where, [this.key, name]));
  }

  /** The place of an entry whose keys stand on `lines` of the file, but for those that the user gave. */
  placeOf(name: string, where: string, lines: Readonly<Record<string, string | undefined>>): Place {
    const own = this.model.at(this.key, name);
    const keys = Object.hasOwn(this.given, name) ? Object.keys(this.given[name] as object) : [];
    const byKey = new Map(Object.entries(lines));
    return new Place((path) => byKey.get(String(path[2])) ?? where, [this.key, name]).redirecting(
      Object.fromEntries(keys.map((key) => [key, own.at(key)])),
    );
  }

  /** The file's entries, and then those that only the user has. */
  get merged(): Record<string, unknown> {
    const added = Object.entries(this.given).filter(([name]) => !this.entries.has(name));
    return Object.fromEntries([...this.entries, ...added]);
  }

  get place(): Place {
    return this.model.at(this.key).redirecting(this.places);
  }
}

export type Keys = Record<string, unknown>;

export interface Translation {
  readonly model: UrdfModel;
  readonly place: Place;
  readonly tree: Tree;
  readonly linkNames: Names;
  readonly jointNames: Names;
  readonly notes: Notes;
  readonly sections: {
    readonly parameters: Section<number>;
    readonly define: Section<string>;
    readonly bodies: Section<Keys>;
    readonly joints: Section<Keys>;
    readonly constraints: Section<string>;
  };
}

/** The keys that the user gave a body or joint. Its name may be one that every object inherits. */
export const overridesOf = <Entry extends object>(
  section: Readonly<Record<string, Entry>> | undefined,
  name: string,
): Partial<Entry> => (section && Object.hasOwn(section, name) ? section[name] : {});
