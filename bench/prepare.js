// Installs the peers and generates Prisma's client. Neither needs an install script or a downloaded engine.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'

const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' }

if (!existsSync('node_modules')) execSync('npm ci --ignore-scripts --legacy-peer-deps', { stdio: 'inherit' })
if (!existsSync('generated/index.js')) execSync('npx prisma generate', { stdio: 'inherit', env })
