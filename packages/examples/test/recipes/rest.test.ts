import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { Subject } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { editIssues } from '../../src/recipes/save-to-rest.js';

it.each(['before', 'after'])(
  'shows one row that never goes back, when pushes come %s the answers',
  async (when) => {
    const [pushes, late] = [new Subject(), []];
    let row;
    const server = createServer(async (request, response) => {
      const [{ type, key, item, fields }] = await json(request);
      if (fields?.title === '') return void response.writeHead(422).end('It needs a title');
      row =
        type === 'add'
          ? { ...item, id: 'given', draftId: key }
          : { ...row, ...fields, id: key, version: row.version + 1 };
      const news = { rows: [row], removed: [] };
      if (when === 'before') pushes.next(news);
      else late.push(news);
      response.end(JSON.stringify(news));
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');

    const [issues, writes] = editIssues(`http://127.0.0.1:${server.address().port}`, pushes);
    const draft = { id: 'draft', title: 'a', version: 0 };
    void writes.add(draft);
    const saved = writes.update(draft, (issue) => void (issue.title = 'b'));
    const seen = new Set();
    issues.connect().subscribe(() => seen.add(issues.items.map(({ title }) => title).join()));
    await saved;
    late.forEach((news) => pushes.next(news));
    expect([[...seen], issues.items]).toEqual([
      ['b'],
      [{ id: 'given', draftId: 'draft', title: 'b', version: 1 }],
    ]);
    await expect(writes.update(draft, (issue) => void (issue.title = ''))).rejects.toThrow(
      'It needs a title',
    );
    expect(issues.get('given').title).toBe('b');
  },
);
