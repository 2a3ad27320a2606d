//! The extended model as rows and columns, for CBC and for export.
//!
//! Each period has the paper's rows. A further variable `t` holds a site's top-up, because that
//! pays no pair cost. With pair costs, a row `y <= demand * x` links each pair to its site: without
//! those rows, the LP's bound is too weak for a general solver to prove anything.

use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;
use crate::program_parts::{Column, Period, Row, Variable};

/// The position of each row. They come in the order of these methods.
#[derive(Clone, Copy)]
struct Positions {
    sites: usize,
    clusters: usize,
    periods: usize,
    has_limit: bool,
}

impl Positions {
    fn of(instance: &Instance) -> Self {
        Self {
            sites: instance.sites.len(),
            clusters: instance.demand.len(),
            periods: instance.period_count(),
            has_limit: instance.max_open().is_some(),
        }
    }

    fn demand(self, cluster: usize, period: usize) -> usize {
        period * self.clusters + cluster
    }

    fn maximum(self, site: usize, period: usize) -> usize {
        self.periods * self.clusters + period * self.sites + site
    }

    fn minimum(self, site: usize, period: usize) -> usize {
        self.maximum(site, period) + self.periods * self.sites
    }

    fn site_limit(self) -> usize {
        self.periods * (self.clusters + 2 * self.sites)
    }

    fn first_link(self) -> usize {
        self.site_limit() + usize::from(self.has_limit)
    }
}

/// Names have no period if the instance has none.
fn named(instance: &Instance, period: usize) -> Period {
    Period((!instance.data().periods.is_empty()).then_some(period))
}

/// The period, the cluster and the most units of each `y` of a site. Demand of zero needs none.
fn pairs(instance: &Instance, site: usize) -> impl Iterator<Item = (usize, usize, u64)> + '_ {
    (0..instance.period_count()).flat_map(move |period| {
        let (demands, max) = (instance.demands_in(period), instance.sites[site].max);
        let clusters = instance.eligibility.clusters_of(site).iter();
        clusters.map(move |it| (period, it, demands[it].min(max))).filter(|it| it.2 > 0)
    })
}

/// The most that a site can serve in a period. A tight value keeps solvers' tolerances from hiding
/// a fixed cost.
pub fn capacity(instance: &Instance, site: usize, period: usize) -> u64 {
    let demands = instance.demands_in(period);
    let within_reach: u64 =
        instance.eligibility.clusters_of(site).iter().map(|it| demands[it]).sum();
    within_reach.min(instance.sites[site].max)
}

pub fn rows(instance: &Instance) -> impl Iterator<Item = Row> + '_ {
    let (periods, sites) = (0..instance.period_count(), instance.sites.len());
    let demands = periods.clone().flat_map(move |period| {
        let row = move |(cluster, &units)| Row::Demand {
            cluster,
            period: named(instance, period),
            units: units as f64,
        };
        instance.demands_in(period).iter().enumerate().map(row)
    });
    let each_site =
        periods.flat_map(move |it| (0..sites).map(move |site| (site, named(instance, it))));
    let links = (0..sites).filter(|_| instance.has_pair_costs()).flat_map(move |site| {
        pairs(instance, site).map(move |(period, cluster, _)| Row::Link {
            site,
            cluster,
            period: named(instance, period),
        })
    });
    demands
        .chain(each_site.clone().map(|(site, period)| Row::Maximum { site, period }))
        .chain(each_site.map(|(site, period)| Row::Minimum { site, period }))
        .chain(instance.max_open().map(|most| Row::SiteLimit { most: most.min(sites) as f64 }))
        .chain(links)
}

/// Every `x`, and then each site's `y` and `t`.
pub fn columns(instance: &Instance) -> impl Iterator<Item = Column> + '_ {
    let mut next_link = Positions::of(instance).first_link();
    let first_links: Vec<(usize, Option<usize>)> = (0..instance.sites.len())
        .map(|site| {
            let first = instance.has_pair_costs().then_some(next_link);
            next_link += first.map_or(0, |_| pairs(instance, site).count());
            (site, first)
        })
        .collect();
    let open =
        first_links.clone().into_iter().map(|(site, link)| open_column(instance, site, link));
    open.chain(first_links.into_iter().flat_map(|(site, link)| {
        provide_columns(instance, site, link).chain(top_up_columns(instance, site))
    }))
}

fn open_column(instance: &Instance, site: usize, first_link: Option<usize>) -> Column {
    let (at, data) = (Positions::of(instance), &instance.sites[site]);
    let periods = 0..instance.period_count();
    let maximum = |period| (at.maximum(site, period), -(capacity(instance, site, period) as f64));
    let mut entries: Vec<(usize, f64)> = periods.clone().map(maximum).collect();
    entries.extend(periods.map(|period| (at.minimum(site, period), -(data.min as f64))));
    if at.has_limit && instance.counts_as_open(SiteIndex(site)) {
        entries.push((at.site_limit(), 1.0));
    }
    if let Some(first) = first_link {
        entries.extend((first..).zip(pairs(instance, site).map(|(.., most)| -(most as f64))));
    }
    Column::new(Variable::Open { site }, data.fixed, 1.0, entries)
}

fn provide_columns(
    instance: &Instance,
    site: usize,
    first_link: Option<usize>,
) -> impl Iterator<Item = Column> + '_ {
    let at = Positions::of(instance);
    pairs(instance, site).enumerate().map(move |(position, (period, cluster, most))| {
        let pair_cost = instance.pair_cost(SiteIndex(site), ClusterIndex(cluster));
        let rows = [at.demand(cluster, period), at.maximum(site, period), at.minimum(site, period)];
        let rows = rows.into_iter().chain(first_link.map(|first| first + position));
        Column::new(
            Variable::Provide { site, cluster, period: named(instance, period) },
            instance.weight(period) * (instance.sites[site].variable + pair_cost),
            most as f64,
            rows.map(|row| (row, 1.0)).collect(),
        )
    })
}

fn top_up_columns(instance: &Instance, site: usize) -> impl Iterator<Item = Column> + '_ {
    let (at, data) = (Positions::of(instance), &instance.sites[site]);
    (0..instance.period_count()).filter(|_| data.min > 0).map(move |period| {
        Column::new(
            Variable::TopUp { site, period: named(instance, period) },
            instance.weight(period) * data.variable,
            data.min as f64,
            vec![(at.minimum(site, period), 1.0)],
        )
    })
}
