import type { Expr } from "./expr.js";

const PAGE_BITS = 7;
const SLOT_MASK = (1 << PAGE_BITS) - 1;

/**
 * A map from nodes, paged by id. Walks stay among nodes of about the same age, so this is several
 * times faster than a `Map` on the half a million nodes of a long rod.
 */
export class NodeMap<T> {
  private readonly pages = new Map<number, (T | undefined)[]>();
  private lastNumber = -1;
  private lastPage: (T | undefined)[] | undefined;

  get({ id }: Expr): T | undefined {
    return this.pageOf(id)?.[id & SLOT_MASK];
  }

  set({ id }: Expr, value: T | undefined): void {
    let page = this.pageOf(id);
    if (!page) {
      page = new Array<T | undefined>(SLOT_MASK + 1).fill(undefined);
      this.pages.set(this.lastNumber, page);
      this.lastPage = page;
    }
    page[id & SLOT_MASK] = value;
  }

  private pageOf(id: number): (T | undefined)[] | undefined {
    const number = Math.floor(id / (SLOT_MASK + 1));
    if (number !== this.lastNumber) {
      this.lastNumber = number;
      this.lastPage = this.pages.get(number);
    }
    return this.lastPage;
  }
}
