"""Which site may serve which cluster."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._convert import Integers

# `prepare` leaves more eligible pairs than this until they are asked for. They take 16 bytes each.
MAX_PREPARED_PAIRS = 10_000_000


class Eligibility:
    """A sparse boolean matrix with a row for each site and a column for each cluster.

    An entry is true where the site meets all of the cluster's requirements.
    """

    __slots__ = ("_compressed", "_problem")

    def __init__(self, problem: _native.Problem) -> None:
        self._problem = problem
        self._compressed: dict[bool, tuple[bytes, bytes]] = {}

    def _rows(self, *, by_site: bool) -> tuple[Integers, Integers]:
        if by_site not in self._compressed:
            self._compressed[by_site] = self._problem.eligibility(by_site)
        offsets, indices = self._compressed[by_site]
        return np.frombuffer(offsets, np.int64), np.frombuffer(indices, np.int64)

    def _row(self, index: int, *, by_site: bool) -> Integers:
        offsets, indices = self._rows(by_site=by_site)
        if not 0 <= index < len(offsets) - 1:
            noun = "site" if by_site else "cluster"
            raise IndexError(f"there is no {noun} {index} among {len(offsets) - 1} {noun}s")
        return indices[offsets[index] : offsets[index + 1]]

    def _prepare(self) -> None:
        if self.nnz <= MAX_PREPARED_PAIRS:
            self._rows(by_site=True)
            self._rows(by_site=False)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sites and clusters."""
        return self._problem.shape()

    @property
    def nnz(self) -> int:
        """The number of eligible pairs."""
        return self._problem.eligible_pairs()

    @property
    def indptr(self) -> Integers:
        """Where each site's clusters start in `indices`, as in SciPy's CSR format."""
        return self._rows(by_site=True)[0]

    @property
    def indices(self) -> Integers:
        """The eligible clusters of one site after another."""
        return self._rows(by_site=True)[1]

    def clusters_of(self, site: int) -> Integers:
        """The clusters that a site may serve, in ascending order."""
        return self._row(site, by_site=True)

    def sites_of(self, cluster: int) -> Integers:
        """The sites that may serve a cluster, in ascending order."""
        return self._row(cluster, by_site=False)

    def to_dense(self) -> NDArray[np.bool_]:
        """A new boolean array."""
        dense = np.zeros(self.shape, dtype=bool)
        dense[np.repeat(np.arange(len(dense)), np.diff(self.indptr)), self.indices] = True
        return dense

    def to_scipy(self) -> Any:  # noqa: ANN401 (SciPy has no types of its own.)
        """A new `scipy.sparse.csr_array`. It needs SciPy."""
        from scipy.sparse import csr_array

        entries = np.ones(len(self.indices), dtype=bool)
        return csr_array((entries, self.indices, self.indptr), shape=self.shape, copy=True)

    def __repr__(self) -> str:
        sites, clusters = self.shape
        return f"<Eligibility: {self.nnz} pairs of {sites} sites and {clusters} clusters>"
