# Tests the project, and then publishes the site. In the repository's settings, set the source of Pages to GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  test:
    runs-on: ubuntu-latest
    # Ubuntu packages its browsers as snaps, which the tests cannot drive.
    container: rust:1-trixie
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory '*' && scripts/test

  build:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: scripts/archive && tar -xzf gia-workbench-site.tar.gz
      - uses: actions/upload-pages-artifact@v5
        with:
          path: gia-workbench

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
