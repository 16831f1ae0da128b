"""The compiled loops over bytes. Import them from `portfolio.inputs.compiled`."""
