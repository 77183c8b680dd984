# Set the repository variable TEMBLOR_GIT to the address of Temblor's Git repository, and TEMBLOR_REVISION to the
# commit that made your references. The tests need no game data, display or GPU.
name: HUD
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-latest
    env:
      TEMBLOR_GIT: ${{ vars.TEMBLOR_GIT }}
      TEMBLOR_REVISION: ${{ vars.TEMBLOR_REVISION }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        id: cache
        with:
          path: ~/.cargo/bin/temblor
          key: temblor-${{ vars.TEMBLOR_REVISION }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --no-default-features --git "$TEMBLOR_GIT" --rev "$TEMBLOR_REVISION" temblor
      - run: temblor test --report report --junit report/junit.xml --coverage report/lcov.info
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report
          path: report
