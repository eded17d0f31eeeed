import { findServer } from '../../../demo/src/postgres/throwaway-server.js';

export async function setup(project) {
  const server = await findServer();
  project.provide('databaseUrl', server.url);
  return server.stop;
}
