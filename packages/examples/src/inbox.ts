import {
  type Comparer,
  type ObservableCache,
  type PageChangeSet,
  SourceCache,
  asObservableCache,
  bind,
  descending,
  filter,
  group,
  page,
  sum,
  transaction,
  transformOn,
} from 'deltaset';
import { BehaviorSubject, type Subscription, combineLatest, map } from 'rxjs';

export interface Mail {
  id: number;
  folder: string;
  subject: string;
  received: number;
  unread: boolean;
}

/** Search, sort, paging, and an unread count for each folder. */
export class Inbox {
  readonly mails = new SourceCache((mail: Mail) => mail.id);
  readonly order = new BehaviorSubject<Comparer<Mail>>(descending((mail) => mail.received));
  /** The mails on the page, and where that page stands. */
  readonly rows: Mail[] = [];
  position?: PageChangeSet<Mail>['window'];
  readonly unread: ObservableCache<number, string>;

  private readonly folder = new BehaviorSubject('inbox');
  private readonly text = new BehaviorSubject('');
  private readonly pageNumber = new BehaviorSubject(1);
  private readonly subscription: Subscription;

  constructor(size: number) {
    const matches = combineLatest([this.folder, this.text]).pipe(
      map(
        ([folder, text]) =>
          (mail: Mail) =>
            mail.folder === folder && mail.subject.toLowerCase().includes(text),
      ),
    );
    const request = this.pageNumber.pipe(map((number) => ({ page: number, size })));
    this.subscription = this.mails
      .connect()
      .pipe(filter(matches), page(request, this.order), bind(this.rows))
      .subscribe(({ window }) => (this.position = window));

    this.unread = asObservableCache(
      this.mails.connect().pipe(
        group((mail) => mail.folder),
        transformOn((folder) => folder.connect().pipe(sum((mail) => (mail.unread ? 1 : 0)))),
      ),
    );
  }

  /** One transaction, so that the rows change once and not three times. */
  search(folder: string, text = ''): void {
    transaction(() => {
      this.folder.next(folder);
      this.text.next(text.toLowerCase());
      this.pageNumber.next(1);
    });
  }

  goTo(number: number): void {
    this.pageNumber.next(number);
  }

  markRead(id: number): void {
    this.mails.update(id, (mail) => {
      mail.unread = false;
    });
  }

  dispose(): void {
    this.subscription.unsubscribe();
    this.unread.dispose();
  }
}
