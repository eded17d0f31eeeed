// What an Angular user might write. The package check compiles it with Angular's compiler, and runs it in Chromium.
import { ScrollingModule } from '@angular/cdk/scrolling';
import { CdkTableModule } from '@angular/cdk/table';
import { ChangeDetectionStrategy, Component, input, provideZonelessChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { SourceList, filter } from 'deltaset';
import {
  commandSignals,
  itemsSignal,
  toControl,
  viewModelSignal,
  viewportDataSource,
} from 'deltaset/angular';
import { type ReactiveCommand, ReactiveObject, reactive, reactiveCommand } from 'deltaset/mvvm';

const airports = new SourceList(['SFO', 'SEA', 'ORD']);

class Search extends ReactiveObject {
  @reactive accessor text = 'S';
  declare readonly narrowCommand: ReactiveCommand<void, void>;
  @reactiveCommand narrow(): void {
    this.text = 'SF';
  }
}

@Component({
  selector: 'app-found',
  template: '{{ found().join() }}',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Found {
  readonly text = input.required<string>();
  private readonly search = toControl(() => {
    const text = this.text();
    return (code: string) => code.startsWith(text);
  });
  readonly found = itemsSignal(airports.connect().pipe(filter(this.search)));
}

@Component({
  selector: 'app-root',
  imports: [Found, ScrollingModule, CdkTableModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <app-found [text]="search().text" />
    <button (click)="narrow.execute()">Narrow</button>
    <cdk-virtual-scroll-viewport itemSize="20" style="height: 100px">
      <p *cdkVirtualFor="let code of rows">{{ code.toLowerCase() }}</p>
    </cdk-virtual-scroll-viewport>
    <table cdk-table [dataSource]="rows">
      <ng-container cdkColumnDef="code"
        ><td cdk-cell *cdkCellDef="let code">{{ code }}</td></ng-container
      >
      <tr cdk-row *cdkRowDef="let code; columns: ['code']"></tr>
    </table>
  `,
})
export class App {
  readonly search = viewModelSignal(new Search());
  readonly narrow = commandSignals(this.search().narrowCommand);
  readonly rows = viewportDataSource(airports);
}

void bootstrapApplication(App, { providers: [provideZonelessChangeDetection()] });
