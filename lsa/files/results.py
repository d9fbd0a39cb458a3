"""The released import path of `lsa.results`."""

from lsa.results import save_evaluation, save_fir, save_interrupted, save_reproduction, save_search
