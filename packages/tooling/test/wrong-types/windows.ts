// Each line must fail, with an error that says why.
import { SourceCache, bind, page, top, virtualize } from 'deltaset';

const cache = new SourceCache((n: number) => n).connect();
cache.pipe(top(5));
cache.pipe(page({ page: 1, size: 5 }), bind([]));
cache.pipe(virtualize({ offset: 0, size: 5 }));
