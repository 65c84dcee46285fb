import { type Browser, chromium } from 'playwright-core';
import { systemTool } from './tools.js';

/** The headless shell has no windows of its own to draw, which in the whole browser cost as much as our pages. */
export function launchChromium(): Promise<Browser> {
  const executablePath = systemTool('chromium-headless-shell');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
