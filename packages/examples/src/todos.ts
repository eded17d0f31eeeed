import { ReactiveList, count, filter, undoHistory } from 'deltaset';

export interface Todo {
  title: string;
  done: boolean;
}

/** A to-do list in which each action is one step of undo. */
export class Todos {
  readonly list = new ReactiveList<Todo>();
  readonly history = undoHistory(this.list, { limit: 100 });
  readonly left = this.list.connect().pipe(
    filter((todo) => !todo.done),
    count(),
  );

  add(title: string): void {
    this.list.add({ title, done: false });
  }

  toggle(index: number): void {
    this.list.updateAt(index, (todo) => {
      todo.done = !todo.done;
    });
  }

  clearDone(): void {
    this.list.removeWhere((todo) => todo.done);
  }
}
