import { serveViews } from 'deltaset/remote';
import { save, views } from './in-page.js';

serveViews(views, { actions: { save } }).accept(self);
