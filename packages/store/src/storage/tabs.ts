import { randomId } from 'deltaset';
import type { TabMessage } from './format.js';
import type { StorageChannel, StoreStorage } from './store-storage.js';

/** A tab is taken for gone when it has missed this many beats. */
const SILENT_BEATS = 3;

/**
 * This tab and the others on one storage. There is no leader and no lock, since a frozen tab would keep either. A tab with
 * pending writes says on a timer that it is alive, and a frozen tab's timers stand still.
 */
export class Tabs {
  readonly id = randomId();
  private readonly channel: StorageChannel | undefined;
  /** By tab, this tab's beats since it last spoke. Beats are counted and not timed, as this tab may itself have been frozen. */
  private readonly silentBeats = new Map<string, number>();

  constructor(storage: StoreStorage, listener: { onStored(): void; onLeaving(): void; onCleared(): void }) {
    this.channel = storage.connect?.((given) => {
      const message = given as TabMessage | undefined;
      if (message?.type === 'cleared') return listener.onCleared();
      if (message?.type === 'hello') this.say('alive');
      if (message?.type === 'alive') this.silentBeats.set(message.tab, 0);
      if (message?.type === 'stored') listener.onStored();
      if (message?.type === 'leaving') listener.onLeaving();
    });
    this.say('hello');
  }

  get areOthersPossible(): boolean {
    return this.channel !== undefined;
  }

  say(type: TabMessage['type']): void {
    this.channel?.send({ type, tab: this.id });
  }

  /** Says that this tab is alive, and returns those of some tabs that have gone silent. */
  beat(watched: ReadonlySet<string>): string[] {
    const { silentBeats } = this;
    this.say('alive');
    for (const tab of silentBeats.keys()) if (!watched.has(tab)) silentBeats.delete(tab);
    // A tab that has not even answered this one's hello has gone before, as on a reload.
    for (const tab of watched) silentBeats.set(tab, (silentBeats.get(tab) ?? SILENT_BEATS) + 1);
    return [...watched].filter((tab) => silentBeats.get(tab)! > SILENT_BEATS);
  }

  /** Notes that a tab has just stored something, and so lives. */
  noteSignOf(tab: string): void {
    this.silentBeats.set(tab, 0);
  }

  close(): void {
    this.channel?.close();
  }
}
